using System.Globalization;
using Forecasting.Cli.Output;
using Forecasting.V1;

namespace Forecasting.Cli.Forecasts;

/// <summary>A backtest's scores as rows.</summary>
internal static class ScoreTables
{
    /// <summary>The columns of <see cref="Cells"/>.</summary>
    public static IReadOnlyList<string> Columns { get; } =
    ["count", "mape", "mae", "rmse", "bias", "pinball", "coverage", "ia", "mase"];

    public static object?[] Cells(V1.Scores scores) =>
        [
            scores.Count,
            If(scores.HasMapePercent, scores.MapePercent),
            scores.Mae,
            scores.Rmse,
            scores.Bias,
            If(scores.HasPinballPercent, scores.PinballPercent),
            If(scores.HasCoveragePercent, scores.CoveragePercent),
            scores.IndexOfAgreement,
            If(scores.HasMase, scores.Mase),
        ];

    public static Table Overall(IEnumerable<V1.MethodScores> methods, ForecastTask task)
    {
        var peaks = task == ForecastTask.Hourly ? 2 : 0;
        return new(
            ["method", .. Columns, "skill", "dm_p", .. new List<string> { "peak_mape", "peak_hours" }.Take(peaks)],
            methods.Select(
                object?[] (method) =>
                    [
                        method.Method,
                        .. Cells(method.Scores),
                        If(method.HasSkillPercent, method.SkillPercent),
                        method.VersusBest?.PValue,
                        .. new List<object?>
                        {
                            If(method.HasPeakErrorPercent, method.PeakErrorPercent),
                            If(method.HasPeakTimingErrorHours, method.PeakTimingErrorHours),
                        }.Take(peaks),
                    ]
            )
        );
    }

    /// <param name="methods">The scores.</param>
    /// <param name="by">A dimension of the groups, or <c>horizon</c> for the lead.</param>
    public static Table Grouped(IEnumerable<V1.MethodScores> methods, string by) =>
        new(
            ["method", .. Columns, by.Replace('-', '_')],
            methods.SelectMany(method =>
                method
                    .Groups.Where(group => group.Dimension == (by == "horizon" ? "lead" : by))
                    .Select(object?[] (group) => [method.Method, .. Cells(group.Scores), group.Label])
            )
        );

    /// <summary><see cref="Overall"/> for people: two tables, each narrow enough for a terminal or a sheet of paper.</summary>
    public static IEnumerable<Table> Compared(IEnumerable<V1.MethodScores> methods, ForecastTask task)
    {
        var all = Overall(methods, task).WithoutEmptyColumns();
        string[] errors = ["count", "mape", "mae", "rmse", "bias", "peak_mape", "peak_hours"];
        return
        [
            all.Only(["method", .. errors]) with
            {
                Title = "Errors",
            },
            all.Without(errors) with
            {
                Title = "Bands and skill",
            },
        ];
    }

    /// <summary><see cref="Grouped"/> for people, who look for a row's group beside its method.</summary>
    public static Table Compared(IEnumerable<V1.MethodScores> methods, string by) =>
        Grouped(methods, by) is var table && table.Rows.Any()
            ? table.Only(["method", table.Columns[^1], .. Columns]).Without("ia", "mase").WithoutEmptyColumns()
            : table;

    public static Table MapeByLead(IReadOnlyList<V1.MethodScores> methods)
    {
        var leads = methods.SelectMany(method =>
            method
                .Groups.Where(group => group.Dimension == "lead")
                .Select(group =>
                    (method.Method, Lead: int.Parse(group.Label, CultureInfo.InvariantCulture), group.Scores)
                )
        );
        return new(
            ["years ahead", .. methods.Select(method => method.Method)],
            leads
                .GroupBy(cell => cell.Lead)
                .OrderBy(lead => lead.Key)
                .Select(
                    object?[] (lead) =>
                        [
                            lead.Key,
                            .. methods.Select(
                                object? (method) =>
                                    lead.FirstOrDefault(cell => cell.Method == method.Method).Scores
                                        is { HasMapePercent: true } scores
                                        ? scores.MapePercent
                                        : null
                            ),
                        ]
                )
        )
        {
            Title = "MAPE by horizon",
        };
    }

    private static double? If(bool known, double value) => known ? value : null;
}
