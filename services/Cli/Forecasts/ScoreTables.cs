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
            Table.Optional(scores.HasMapePercent, scores.MapePercent),
            scores.Mae,
            scores.Rmse,
            scores.Bias,
            Table.Optional(scores.HasPinballPercent, scores.PinballPercent),
            Table.Optional(scores.HasCoveragePercent, scores.CoveragePercent),
            scores.IndexOfAgreement,
            Table.Optional(scores.HasMase, scores.Mase),
        ];

    public static Table Overall(IEnumerable<V1.MethodScores> methods, ForecastTask task)
    {
        string[] peakColumns = ["peak_mape", "peak_hours"];
        var table = Table.Of(["method", .. Columns, "skill", "dm_p", .. peakColumns], methods, method =>
            [
                method.Method,
                .. Cells(method.Scores),
                Table.Optional(method.HasSkillPercent, method.SkillPercent),
                method.VersusBest?.PValue,
                Table.Optional(method.HasPeakErrorPercent, method.PeakErrorPercent),
                Table.Optional(method.HasPeakTimingErrorHours, method.PeakTimingErrorHours),
            ]
        );
        return task == ForecastTask.Hourly ? table : table.Without(peakColumns);
    }

    /// <param name="methods">The scores.</param>
    /// <param name="by">A dimension of the groups, or <c>horizon</c> for the lead.</param>
    public static Table Grouped(IEnumerable<V1.MethodScores> methods, string by)
    {
        var dimension = by == "horizon" ? "lead" : by;
        var rows = methods.SelectMany(
            method => method.Groups.Where(group => group.Dimension == dimension),
            object?[] (method, group) => [method.Method, .. Cells(group.Scores), group.Label]
        );
        return new(["method", .. Columns, by.Replace('-', '_')], rows);
    }

    /// <summary>
    /// <see cref="Overall"/> for people: two tables, each narrow enough for a terminal or a sheet of paper.
    /// </summary>
    public static IEnumerable<Table> Compared(IEnumerable<V1.MethodScores> methods, ForecastTask task)
    {
        var all = Overall(methods, task).WithoutEmptyColumns();
        string[] errors = ["count", "mape", "mae", "rmse", "bias", "peak_mape", "peak_hours"];
        return [all.Only(["method", .. errors]).Titled("Errors"), all.Without(errors).Titled("Bands and skill")];
    }

    /// <summary><see cref="Grouped"/> for people, who look for a row's group beside its method.</summary>
    public static Table Compared(IEnumerable<V1.MethodScores> methods, string by)
    {
        var table = Grouped(methods, by);
        if (!table.Rows.Any())
        {
            return table;
        }

        return table.Only(["method", table.Columns[^1], .. Columns]).Without("ia", "mase").WithoutEmptyColumns();
    }

    public static Table MapeByLead(IReadOnlyList<V1.MethodScores> methods)
    {
        var scoresByLead = methods.Select(ScoresByLead).ToList();
        var leads = scoresByLead.SelectMany(scores => scores.Keys).Distinct().Order();
        var table = Table.Of(["years ahead", .. methods.Select(method => method.Method)], leads, lead =>
            [lead, .. scoresByLead.Select(scores => Mape(scores.GetValueOrDefault(lead)))]
        );
        return table.Titled("MAPE by horizon");
    }

    private static Dictionary<int, Scores> ScoresByLead(MethodScores method) =>
        method
            .Groups.Where(group => group.Dimension == "lead")
            .ToDictionary(group => int.Parse(group.Label, CultureInfo.InvariantCulture), group => group.Scores);

    private static double? Mape(Scores? scores) => scores is { HasMapePercent: true } ? scores.MapePercent : null;
}
