using System.Globalization;
using Forecasting.Cli.Output;
using Forecasting.Series.Data;
using Forecasting.Storage;
using Forecasting.V1;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Cli.Forecasts;

/// <summary>Forecasts as rows.</summary>
/// <param name="forecasts">Forecasts of one task.</param>
/// <param name="levels">Their quantile levels.</param>
/// <param name="clockOf">How to stamp the hours and instants of a series in a zone.</param>
internal sealed class ForecastTables(
    IReadOnlyList<Forecast> forecasts,
    IEnumerable<double> levels,
    Func<string, (Func<Timestamp, string?> Hour, Func<Timestamp?, string?> Instant)> clockOf
)
{
    private static readonly string[] s_parts = ["level", "calendar", "weather", "recent_errors"];

    private readonly string[] _bands = ["forecast", .. levels.Select(ColumnOf)];

    /// <summary>Such as <c>p10</c> or <c>p2.5</c>.</summary>
    public static string ColumnOf(double level) =>
        $"p{(level * 100).ToString("0.##########", CultureInfo.InvariantCulture)}";

    /// <summary>A table of this class for people: without a column that repeats one series' name, and with formulas and explanations apart, which would not fit beside it.</summary>
    public static IEnumerable<Table> Readable(Table table)
    {
        table = table.Rows.DistinctBy(row => row[0]).Count() == 1 ? table.Without("series") : table;
        yield return table.Without(["formula", .. s_parts]);
        if (table.Columns.Contains("formula"))
        {
            yield return table.Only(["series", "date", "formula"]) with
            {
                Title = "Formulas",
            };
        }

        if (table.Columns.Contains(s_parts[0]))
        {
            yield return table.Only(["series", "timestamp", "forecast", .. s_parts]) with
            {
                Title = "The forecast in parts",
            };
        }
    }

    /// <summary>A row for each year, hour or holiday.</summary>
    public Table Values(ForecastTask task)
    {
        var (keys, extras, rows) = Layout(task);
        return new(
            ["series", .. keys, .. _bands, .. extras],
            forecasts.SelectMany(forecast =>
                rows(forecast).Select(object?[] (row) => [forecast.SeriesId, .. row.Keys, .. row.Bands, .. row.Extras])
            )
        )
        {
            Title = Title(),
        };
    }

    /// <summary>A row for each day's peak.</summary>
    public Table Days() =>
        new(
            ["series", "date", "peak_time", .. _bands],
            forecasts.SelectMany(forecast =>
                forecast.Days.Select(
                    object?[] (day) =>
                        [
                            forecast.SeriesId,
                            day.Date,
                            clockOf(forecast.TimeZone).Hour(day.PeakTime),
                            .. Bands(day.Load, day.Quantiles),
                        ]
                )
            )
        )
        {
            Title = Title(),
        };

    /// <summary>A backtest's every forecast, beside what happened.</summary>
    public Table WithActuals(ForecastTask task)
    {
        var (keys, _, rows) = Layout(task);
        return new(
            ["method", "series", "origin", keys[0], "actual", .. _bands, .. keys[1..]],
            forecasts.SelectMany(forecast =>
            {
                // An annual origin is the last year known.
                var origin =
                    task == ForecastTask.Annual
                        ? (object)(forecast.OriginTime.ToDateTime().Year - 1)
                        : clockOf(forecast.TimeZone).Instant(forecast.OriginTime);
                return rows(forecast)
                    .Select(
                        object?[] (row) =>
                            [
                                forecast.Method,
                                forecast.SeriesId,
                                origin,
                                row.Keys[0],
                                row.Actual,
                                .. row.Bands,
                                .. row.Keys[1..],
                            ]
                    );
            })
        );
    }

    private static object?[] Bands(double load, IEnumerable<double> quantiles) => [load, .. quantiles.Cast<object>()];

    private static double? If(bool known, double value) => known ? value : null;

    private static T[] When<T>(bool wanted, params T[] cells) => wanted ? cells : [];

    private string Title() =>
        forecasts is [var first, ..]
            ? $"Forecast by {first.Method}{(first.Unit.Length > 0 && forecasts.All(other => other.Unit == first.Unit) ? $", in {first.Unit}" : "")}"
            : "";

    private (string[] Keys, string[] Extras, Func<Forecast, IEnumerable<Row>> Rows) Layout(ForecastTask task)
    {
        if (task == ForecastTask.Annual)
        {
            return (["year"], [], forecast =>
                forecast.Years.Select(year => new Row(
                    [year.Year],
                    If(year.HasActualLoad, year.ActualLoad),
                    Bands(year.Load, year.Quantiles),
                    []
                ))
            );
        }

        if (task == ForecastTask.Holidays)
        {
            var fuzzy = forecasts.Any(forecast => forecast.Holidays.Any(day => day.HasFuzzyLow));
            return (["date", "holiday"], [.. When(fuzzy, "fuzzy_low", "fuzzy_high", "formula")], forecast =>
                forecast.Holidays.Select(day => new Row(
                    [day.Date, day.Name],
                    If(day.HasActualLoad, day.ActualLoad),
                    Bands(day.Load, day.Quantiles),
                    When<object?>(
                        fuzzy,
                        If(day.HasFuzzyLow, day.FuzzyLow),
                        If(day.HasFuzzyHigh, day.FuzzyHigh),
                        day.Formula
                    )
                ))
            );
        }

        var priced = forecasts.Any(forecast => forecast.Hours.Any(hour => hour.HasPrice));
        var explained = forecasts.Any(forecast => forecast.Hours.Any(hour => hour.Explanation is not null));
        return (["timestamp"], [.. When(priced, "price"), "peak_probability", .. When(explained, s_parts)], Hours);

        IEnumerable<Row> Hours(Forecast forecast)
        {
            var stamp = clockOf(forecast.TimeZone).Hour;
            return forecast.Hours.Select(hour => new Row(
                [stamp(hour.StartTime)],
                If(hour.HasActualLoad, hour.ActualLoad),
                Bands(hour.Load, hour.Quantiles),
                [
                    .. When<object?>(priced, If(hour.HasPrice, hour.Price)),
                    hour.PeakProbability,
                    .. When<object?>(
                        explained,
                        hour.Explanation?.Level,
                        hour.Explanation?.Calendar,
                        hour.Explanation?.Weather,
                        hour.Explanation?.RecentErrors
                    ),
                ]
            ));
        }
    }

    private sealed record Row(object?[] Keys, double? Actual, object?[] Bands, object?[] Extras);
}
