using Forecasting.Models.Outlooks;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hierarchies;

/// <summary>A parent's outlook, from those of its members, which share their first year and their seasons.</summary>
public sealed class ParentOutlook
{
    private readonly Hierarchy _hierarchy;
    private readonly string _id;
    private readonly OutlookPlan _plan;
    private readonly IReadOnlyDictionary<string, Outlook> _outlooks;
    private readonly Outlook _any;
    private readonly PastCoincidence _past;
    private readonly double? _rating;
    private readonly DateTimeZone _zone;

    /// <exception cref="ForecastingException">A member has no outlook, or one of other years or seasons.</exception>
    public ParentOutlook(
        Hierarchy hierarchy,
        HierarchyLoads loads,
        string id,
        OutlookPlan plan,
        IReadOnlyDictionary<string, Outlook> outlooks
    )
    {
        _hierarchy = hierarchy;
        _id = id;
        _plan = plan;
        _outlooks = outlooks;
        _zone = loads[id].Info.Zone;
        _rating = plan.Assumptions.For(id).Rating;
        var children = hierarchy.Under(id).Select(row => row.Child).ToList();
        if (children.Find(child => !outlooks.ContainsKey(child)) is { } missing)
        {
            throw Coincidence.Missing(id, $"there is none for '{missing}'");
        }

        _any = outlooks[children[0]];
        if (
            children.Find(child =>
                outlooks[child].FirstYear != _any.FirstYear || !outlooks[child].Seasons.SequenceEqual(_any.Seasons)
            ) is
            { } odd
        )
        {
            var message =
                $"'{id}' has no forecast, since '{odd}' and '{children[0]}' differ in their first year or "
                + "seasons. Give `origin_year` and `seasons`.";
            throw new ForecastingException(Codes.MemberMissing, message);
        }

        _past = new(hierarchy, loads, id, _any.FirstYear);
    }

    /// <summary>The members' hours as an outlook sees them.</summary>
    /// <exception cref="ForecastingException">
    /// They cannot be added up, or the plan does not suit a hierarchy.
    /// </exception>
    public static HierarchyLoads LoadsOf(Hierarchy hierarchy, IEnumerable<LoadSeries> series, OutlookPlan plan)
    {
        Coincidence.Check(hierarchy, plan.Assumptions, plan.Levels);
        var members = series.Where(one => hierarchy.Contains(one.Info.Id)).Select(OutlookForecaster.HoursOf);
        return new(hierarchy, members.Select(hours => plan.Screen ? Screener.Screen(hours).Series : hours));
    }

    public Outlook Forecast()
    {
        var scenarios = _any.Scenarios.Select((_, index) => Scenario(index)).ToList();
        var history = _any.History.Select(Past).OfType<PastPeriod>().ToList();
        return new(_any.FirstYear, _any.Seasons, history, scenarios, Report());
    }

    private ModelReport Report()
    {
        var factors = _any
            .Seasons.Prepend(Season.Year)
            .Select(period => (period.Name, Value: $"{_past.Of(period, LoadMeasure.Peak).Factor:F4}"))
            .ToList();
        var energy = _past.Of(Season.Year, LoadMeasure.Energy).Factor;
        var account =
            $"The peaks of '{_id}' are its members' sum times "
            + $"{string.Join(", ", factors.Select(factor => $"{factor.Value} ({factor.Name})"))}, "
            + $"and its energy that times {energy:F4}, as in its last years.";
        var assumed =
            $"'{_id}' and its members share too few hours in some periods, so there it is their plain sum, "
            + "which overstates a peak.";
        return new()
        {
            Formula = "L = coincidence factor × weighted sum of members",
            Parameters =
            [
                .. factors.Select(factor => ($"coincidence factor, {factor.Name}", factor.Value)),
                ("energy factor", $"{energy:F4}"),
            ],
            Findings =
            [
                Finding.Info(Codes.CoincidenceFactor, account),
                .. _past.IsAssumed ? [Finding.Warning(Codes.CoincidenceUnknown, assumed)] : Array.Empty<Finding>(),
            ],
        };
    }

    private List<(double Weight, T Value)> Members<T>(int year, Season period, Func<Outlook, T> select) =>
        Coincidence
            .MembersIn(_hierarchy, _id, year, period)
            .ConvertAll(row => (row.Weight, select(_outlooks[row.Child])));

    /// <summary>A period of the history, or null if some member lacks it.</summary>
    private PastPeriod? Past(PastPeriod like)
    {
        var members = Members(like.Year, like.Period, outlook =>
            outlook.History.FirstOrDefault(past =>
                (past.Year, past.Period, past.Measure) == (like.Year, like.Period, like.Measure)
            )
        );
        var then = new Coincidence(_past.Ratio(like.Year, like.Period, like.Measure), Diversity: 1);
        if (members.Count == 0 || members.Exists(member => member.Value is null) || !double.IsFinite(then.Factor))
        {
            return null;
        }

        return like with
        {
            Actual = then.Sum(members, past => past!.Actual),
            Normalised = then.Sum(members, past => past!.Normalised),
            Additions = then.Additions(members, past => past!.Additions),
        };
    }

    private ScenarioOutlook Scenario(int scenario)
    {
        var like = _any.Scenarios[scenario];
        var periods = like.Periods.Select((_, index) => Coming(scenario, index)).ToList();
        var peaks = periods
            .Where(period => period.Period == Season.Year && period.Measure == LoadMeasure.Peak)
            .Select(peak => (peak.Year, peak.WeatherOnly.P50, peak.WeatherOnly.P90));
        var rating = _rating is { } limit ? RatingYears.Of(_id, like.Name, limit, [.. peaks]) : null;
        return new(like.Name, periods, [.. like.Hours.Select((_, index) => Hours(scenario, index))], rating);
    }

    private PeriodOutlook Coming(int scenario, int index)
    {
        var like = _any.Scenarios[scenario].Periods[index];
        var members = Members(like.Year, like.Period, outlook => outlook.Scenarios[scenario].Periods[index]);
        if (members.Count == 0)
        {
            throw Coincidence.Missing(_id, $"it has no members in part of {like.Year}");
        }

        var coincidence = _past.Of(like.Period, like.Measure);
        var median = coincidence.Sum(members, member => member.Forecast);
        double[] quantiles =
        [
            .. like.Quantiles.Select(
                (_, q) => coincidence.Quantile(members, member => member.Forecast, member => member.Quantiles[q])
            ),
        ];
        var isPeak = like.Measure == LoadMeasure.Peak;
        return like with
        {
            Forecast = median,
            Quantiles = quantiles,
            WeatherOnly = (
                InWeather(member => member.WeatherOnly.P10),
                InWeather(member => member.WeatherOnly.P50),
                InWeather(member => member.WeatherOnly.P90)
            ),
            Gross = coincidence.Sum(members, member => member.Gross),
            Additions = coincidence.Additions(members, member => member.Additions),
            PeakHour = isPeak ? _past.PeakHour(like.Period) ?? like.PeakHour : null,
            ExceedProbability = isPeak ? Coincidence.ChanceOver(_rating, median, quantiles, _plan.Levels) : null,
        };

        double InWeather(Func<PeriodOutlook, double> quantileOf) =>
            coincidence.Quantile(members, member => member.WeatherOnly.P50, quantileOf);
    }

    /// <summary>Hours add up as energy does.</summary>
    private MonthOfHours Hours(int scenario, int index)
    {
        var like = _any.Scenarios[scenario].Hours[index];
        var date = _zone.DateOf(like.Start + Duration.FromDays(1));
        var members = Members(date.Year, Season.Months[date.Month - 1], outlook =>
            outlook.Scenarios[scenario].Hours[index]
        );
        var coincidence = _past.Of(Season.Year, LoadMeasure.Energy);
        var names = members.SelectMany(member => member.Value.Additions).Select(addition => addition.Name).Distinct();
        return new(like.Start, Sum(like.Profile, month => month.Profile))
        {
            Forecast = Sum(like.Forecast, month => month.Forecast),
            Gross = Sum(like.Gross, month => month.Gross),
            Quantiles = [.. like.Quantiles.Select(Quantile)],
            Additions =
            [
                .. names.Select(name =>
                    (
                        name,
                        Sum(like.Forecast, month =>
                            month.Additions.FirstOrDefault(addition => addition.Name == name).Values
                        )
                    )
                ),
            ],
        };

        double[] Sum(double[] shape, Func<MonthOfHours, double[]?> valuesOf) =>
            [.. shape.Select((_, hour) => coincidence.Sum(members, month => valuesOf(month)?[hour] ?? 0))];

        double[] Quantile(double[] shape, int level) =>
            [
                .. shape.Select(
                    (_, hour) =>
                        coincidence.Quantile(
                            members,
                            month => month.Forecast[hour],
                            month => month.Quantiles[level][hour]
                        )
                ),
            ];
    }
}
