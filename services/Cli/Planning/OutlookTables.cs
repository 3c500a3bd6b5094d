using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Output;
using Forecasting.Hosting.Contracts;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>An outlook's results as rows, for programs and workbooks.</summary>
/// <param name="results">The results.</param>
/// <param name="levels">Their quantile levels.</param>
internal sealed class OutlookTables(Results results, IEnumerable<double> levels)
{
    private readonly string[] _bands = ["forecast", .. levels.Select(ForecastTables.ColumnOf)];
    private readonly AdditionColumns _additions = new(results.OutlookPeriods.SelectMany(period => period.Additions));

    public static bool IsMonth(string period) => period.All(char.IsAsciiDigit);

    /// <summary>A row for the peak and the energy of each year and season.</summary>
    public Table Seasons() => Periods(results.OutlookPeriods.Where(period => !IsMonth(period.Period)));

    public Table Months() => Periods(results.OutlookPeriods.Where(period => IsMonth(period.Period)));

    public Table History()
    {
        var rows = results.OutlookHistories.SelectMany(
            history => history.Periods,
            object?[] (history, past) =>
                [history.SeriesId, past.Year, past.Period, Words.Of(past.Measure), past.Actual, past.Normalised]
        );
        return new(["series", "year", "period", "measure", "actual", "normalised"], rows);
    }

    /// <param name="formatFor">How to write the times of a series in a zone.</param>
    public Table Hours(Func<string, TimeFormat> formatFor)
    {
        var formats = results.OutlookHistories.ToDictionary(
            history => history.SeriesId,
            history => formatFor(history.TimeZone)
        );
        return new(
            ["series", "scenario", "timestamp", .. _bands, "profile", "gross", .. _additions.Names],
            results.OutlookHours.SelectMany(RowsOf)
        );

        IEnumerable<object?[]> RowsOf(OutlookHours month)
        {
            var format = formats[month.SeriesId];
            var start = month.StartTime.ToInstant();
            for (var hour = 0; hour < month.Profile.Count; hour++)
            {
                yield return
                [
                    month.SeriesId,
                    month.Scenario,
                    format.StepAt(format.Step.After(start, hour).ToContract()),
                    month.Forecast[hour],
                    .. month.Quantiles.Select(level => (object)level.Values[hour]),
                    month.Profile[hour],
                    month.Gross[hour],
                    .. _additions.Cells(
                        month.Additions.Select(addition => new NamedValue
                        {
                            Name = addition.Name,
                            Value = addition.Values[hour],
                        })
                    ),
                ];
            }
        }
    }

    private Table Periods(IEnumerable<OutlookPeriod> periods)
    {
        string[] keys = ["series", "scenario", "year", "period", "measure"];
        string[] weatherOnly = ["weather_p10", "weather_p50", "weather_p90"];
        string[] columns =
        [
            .. keys,
            .. _bands,
            .. weatherOnly,
            "peak_hour",
            "gross",
            .. _additions.Names,
            "exceed_probability",
            "previous",
            "change",
        ];
        var table = Table.Of(columns, periods, period =>
            [
                period.SeriesId,
                period.Scenario,
                period.Year,
                period.Period,
                Words.Of(period.Measure),
                period.Forecast,
                .. period.Quantiles.Cast<object>(),
                period.WeatherP10,
                period.WeatherP50,
                period.WeatherP90,
                period.HasPeakHour ? period.PeakHour : null,
                period.Gross,
                .. _additions.Cells(period.Additions),
                Table.Optional(period.HasExceedProbability, period.ExceedProbability),
                Table.Optional(period.HasPrevious, period.Previous),
                Table.Optional(period.HasPrevious, period.Forecast - period.Previous),
            ]
        );
        table = results.Ratings.Count > 0 ? table : table.Without("exceed_probability");
        return results.OutlookPeriods.Any(period => period.HasPrevious) ? table : table.Without("previous", "change");
    }
}
