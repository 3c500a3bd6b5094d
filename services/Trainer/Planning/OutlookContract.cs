using Forecasting.Hosting.Contracts;
using Forecasting.Models.Outlooks;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;

namespace Forecasting.Trainer.Planning;

/// <summary>Maps an outlook to its contract, in pieces that are each small.</summary>
internal static class OutlookContract
{
    public static IEnumerable<V1.Results> ToResults(this Outlook outlook, SeriesInfo info, PreviousResult previous)
    {
        var fit = new V1.Fit
        {
            SeriesId = info.Id,
            Method = new() { Name = "outlook" },
            Report = outlook.Report.ToContract(),
        };
        var history = new V1.OutlookHistory
        {
            SeriesId = info.Id,
            Unit = info.Unit,
            TimeZone = Zones.Name(info.Zone),
            Seasons = { outlook.Seasons.Select(ToContract) },
            Periods = { outlook.History.Select(ToContract) },
        };
        yield return new() { Fits = { fit }, OutlookHistories = { history } };
        foreach (var scenario in outlook.Scenarios)
        {
            foreach (var year in scenario.Periods.GroupBy(period => period.Year))
            {
                yield return new()
                {
                    OutlookPeriods =
                    {
                        year.Select(period => previous.AddTo(ToContract(period, info.Id, scenario.Name))),
                    },
                };
            }

            foreach (var month in scenario.Hours)
            {
                yield return new() { OutlookHours = { ToContract(month, info.Id, scenario.Name) } };
            }
        }
    }

    public static V1.Results ToResults(this OutlookScores scores, string series)
    {
        var message = new V1.OutlookScores
        {
            SeriesId = series,
            Lead = scores.Lead,
            Measure = scores.Measure,
            Years = scores.Years,
        };
        ReportContract.IfKnown(scores.MapePercent, value => message.MapePercent = value);
        ReportContract.IfKnown(scores.BiasPercent, value => message.BiasPercent = value);
        ReportContract.IfKnown(scores.PinballPercent, value => message.PinballPercent = value);
        ReportContract.IfKnown(scores.CoveragePercent, value => message.CoveragePercent = value);
        ReportContract.IfKnown(scores.Passed90Percent, value => message.Passed90Percent = value);
        return new() { OutlookScores = { message } };
    }

    private static V1.Season ToContract(Season season) =>
        new()
        {
            Name = season.Name,
            FirstMonth = season.FirstMonth,
            LastMonth = season.LastMonth,
        };

    private static V1.PastPeriod ToContract(PastPeriod period) =>
        new()
        {
            Year = period.Year,
            Period = period.Period.Name,
            Measure = (V1.Measure)period.Measure,
            Actual = period.Actual,
            Normalised = period.Normalised,
            Additions = { period.Additions.ToContract() },
        };

    private static V1.OutlookPeriod ToContract(PeriodOutlook period, string series, string scenario)
    {
        var message = new V1.OutlookPeriod
        {
            SeriesId = series,
            Scenario = scenario,
            Year = period.Year,
            Period = period.Period.Name,
            Measure = (V1.Measure)period.Measure,
            Forecast = period.Forecast,
            Quantiles = { period.Quantiles },
            WeatherP10 = period.WeatherOnly.P10,
            WeatherP50 = period.WeatherOnly.P50,
            WeatherP90 = period.WeatherOnly.P90,
            Gross = period.Gross,
            Additions = { period.Additions.ToContract() },
        };
        ReportContract.IfKnown(period.PeakHour, hour => message.PeakHour = (int)hour);
        ReportContract.IfKnown(period.ExceedProbability, chance => message.ExceedProbability = chance);
        return message;
    }

    private static V1.OutlookHours ToContract(MonthOfHours month, string series, string scenario) =>
        new()
        {
            SeriesId = series,
            Scenario = scenario,
            StartTime = month.Start.ToContract(),
            Profile = { month.Profile },
            Forecast = { month.Forecast },
            Quantiles = { month.Quantiles.Select(values => new V1.HourlyValues { Values = { values } }) },
            Gross = { month.Gross },
            Additions =
            {
                month.Additions.Select(addition => new V1.HourlyValues
                {
                    Name = addition.Name,
                    Values = { addition.Values },
                }),
            },
        };
}
