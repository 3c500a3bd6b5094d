using Forecasting.Models.Backtesting;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Hierarchies;

/// <summary>Forecasts a parent from its children's forecasts, one origin after another.</summary>
internal sealed class ParentForecaster(Parent parent, IReadOnlyList<Child> children, BacktestPlan plan)
{
    /// <summary>
    /// How far a day of forecasts moves the logarithm of the bands' width, for each share missed beyond a fifth.
    /// </summary>
    private const double LearningRate = 0.06;

    /// <summary>The bound on that logarithm.</summary>
    private const double LargestLogScale = 1;

    private const double ExpectedMisses = 0.2;
    private const int MostNamed = 3;

    private readonly SeriesInfo _info = parent.Series.Info;

    /// <summary>The first dates on which the membership differs from the day before's.</summary>
    private readonly LocalDate[] _changes =
    [
        .. children
            .Select(child => child.Row.First)
            .Concat(
                children
                    .Where(child => child.Row.Last != LocalDate.MaxIsoValue)
                    .Select(child => child.Row.Last.PlusDays(1))
            )
            .Distinct(),
    ];

    /// <summary>The members and their errors, by the number of changes that have taken place.</summary>
    private readonly Dictionary<int, Members> _members = [];

    /// <summary>The forecasts whose steps have not all been read yet.</summary>
    private readonly Queue<HourlyForecast> _unjudged = [];

    private double _logScale;

    /// <exception cref="ForecastingException">There is no origin from which every member has a forecast.</exception>
    public MethodRun Run(string method, IReadOnlyList<Instant> origins)
    {
        var forecasts = new List<(Instant, LoadForecast)>();
        var failures = new List<string>();
        var daysApart = origins.Count > 1 ? (origins[1] - origins[0]).TotalDays : 1;
        foreach (var origin in origins)
        {
            Judge(origin - plan.DataDelay, weight: Math.Min(1, daysApart));
            if (Forecast(origin, failures) is { } forecast)
            {
                forecasts.Add((origin, forecast));
                _unjudged.Enqueue(forecast);
            }
        }

        if (forecasts.Count == 0)
        {
            throw new ForecastingException(Codes.MemberMissing, failures[0]);
        }

        var skipped = failures
            .Take(1)
            .Select(first =>
                Finding.Warning(
                    Codes.OriginsSkipped,
                    $"{method} has no forecast from {failures.Count} origins. The first: {first}"
                )
            );
        return new(method, Report(MembersOn(_info.Zone.DateOf(((HourlyForecast)forecasts[0].Item2).Start))), forecasts)
        {
            Findings = [.. skipped],
        };
    }

    private static string Named(List<string> ids)
    {
        var more = ids.Count > MostNamed ? $" and {ids.Count - MostNamed:N0} more" : "";
        return string.Join(", ", ids.Take(MostNamed).Select(id => $"'{id}'")) + more;
    }

    private ModelReport Report(Members members)
    {
        const string Assumed =
            "Its members have too few errors in common to show how far those cancel, so the bands assume a "
            + "correlation of about 0.5. Add a few weeks of readings.";
        return new()
        {
            Formula = $"L = weighted sum of members{(parent.ChildrenSum is null ? "" : " + losses")}",
            Parameters =
            [
                ("members", $"{members.Children.Count}"),
                ("error over members' sum", $"{members.Joint.Deviation:F2}"),
            ],
            DayAheadErrors = members.Joint.Errors,
            Findings = members.Joint.Errors is null ? [Finding.Warning(Codes.BandsAssumed, Assumed)] : [],
        };
    }

    private Members MembersOn(LocalDate date)
    {
        var changes = _changes.Count(change => change <= date);
        if (!_members.TryGetValue(changes, out var members))
        {
            var holding = children.Where(child => child.Row.Holds(date)).ToList();
            members = new(holding, new(holding.Select(child => (child.Row.Weight, child.Run?.Report.DayAheadErrors))));
            _members[changes] = members;
        }

        return members;
    }

    /// <summary>The forecast, or null with the reason noted.</summary>
    private HourlyForecast? Forecast(Instant origin, List<string> failures)
    {
        var any = children
            .Select(child => child.Forecasts.GetValueOrDefault(origin))
            .FirstOrDefault(forecast => forecast is not null);
        var days = any is null ? [] : DaysOf(any);
        var members = days.SelectMany(day => day.Members.Children)
            .Distinct(ReferenceEqualityComparer.Instance)
            .Cast<Child>()
            .ToList();
        var missing = (any is null ? children : members)
            .Where(child => !child.Forecasts.ContainsKey(origin))
            .Select(child => child.Row.Child)
            .ToList();
        if (missing.Count > 0 || days.Exists(day => day.Members.Children.Count == 0))
        {
            var reason =
                missing.Count > 0 ? $"there is none for {Named(missing)}" : "it has no members on some of the days";
            failures.Add(
                $"'{_info.Id}' has no forecast from {_info.Zone.Stamp(origin)}, since {reason}. "
                    + "Give a member's row in the hierarchy the dates that it has load for."
            );
            return null;
        }

        var sum = new ParentSum(any!.Load.Length, plan.Explain);
        foreach (var (steps, ofDay) in days)
        {
            ofDay.Children.ForEach(child => sum.Add(child.Forecasts[origin], child.Row.Weight, steps));
        }

        var findings = new List<Finding>(LateMembers(members, origin));
        var losses = LossesAt(origin, findings);
        var forecast = WithBands(any.Start, sum, losses, days, findings);
        return forecast with { IsFallback = members.TrueForAll(child => child.Forecasts[origin].IsFallback) };
    }

    private HourlyForecast WithBands(
        Instant start,
        ParentSum sum,
        Losses losses,
        List<(Range Steps, Members Members)> days,
        List<Finding> findings
    )
    {
        var levels = plan.Levels;
        var lost = Array.ConvertAll(sum.Load, losses.At);
        var load = new double[lost.Length];
        var deviations = new double[load.Length];
        var quantiles = new double[load.Length * levels.Count];
        foreach (var (steps, members) in days)
        {
            var ratio = members.Joint.Deviation;
            double[] scores = [.. levels.Values.Select(level => ratio > 0 ? members.Joint.At(level) / ratio : 0)];
            for (var t = steps.Start.Value; t < steps.End.Value; t++)
            {
                load[t] = sum.Load[t] + lost[t];
                deviations[t] =
                    Math.Exp(_logScale)
                    * double.Hypot((1 + losses.Share) * ratio * sum.Deviations[t], losses.Deviation);
                var floor = sum.CanBeNegative || load[t] < 0 ? double.NegativeInfinity : 0;
                for (var q = 0; q < scores.Length; q++)
                {
                    quantiles[(t * levels.Count) + q] = Math.Max(floor, load[t] + (scores[q] * deviations[t]));
                }
            }
        }

        var forecast = new HourlyForecast(start, load, quantiles, findings)
        {
            Losses = parent.ChildrenSum is null ? null : lost,
            Explanations = sum
                .Explanations?.Zip(lost, (parts, loss) => parts with { Level = parts.Level + loss })
                .ToArray(),
        };
        return DailyPeaks.Add(forecast, _info, deviations, levels);
    }

    /// <summary>The steps of each local day of a forecast, with that day's members.</summary>
    private List<(Range Steps, Members Members)> DaysOf(HourlyForecast forecast)
    {
        return
        [
            .. forecast.Days.Select(day => (IndexOf(day.Date)..IndexOf(day.Date.PlusDays(1)), MembersOn(day.Date))),
        ];

        int IndexOf(LocalDate date) =>
            Math.Clamp(_info.Step.Ceiling(_info.Zone.StartOf(date) - forecast.Start), 0, forecast.Load.Length);
    }

    private IEnumerable<Finding> LateMembers(List<Child> members, Instant origin)
    {
        var due = origin - plan.DataDelay;
        var late = members.Where(IsLate).Select(child => child.Row.Child).ToList();
        if (late.Count > 0)
        {
            yield return Finding.Warning(
                Codes.LateMember,
                $"The newest readings of {Named(late)} are missing or unusable, so forecasts from older ones stand in."
            );
        }

        bool IsLate(Child child)
        {
            var forecast = child.Forecasts[origin];
            return child.Metered is { } series
                ? forecast.IsFallback || double.IsNaN(series.Load.At(series.IndexOf(due) - 1))
                : forecast.Findings.Any(finding => finding.Code == Codes.LateMember);
        }
    }

    private Losses LossesAt(Instant origin, List<Finding> findings)
    {
        if (parent.ChildrenSum is not { } sum)
        {
            return Losses.None;
        }

        var losses = Losses.Fit(parent.Series, sum, origin - plan.DataDelay);
        if (losses is null)
        {
            var message =
                $"Its meter and its members share under a day of readings in the last {Losses.Days} days, so "
                + "no losses are added.";
            findings.Add(Finding.Warning(Codes.LossesUnknown, message));
        }
        else if (losses != Losses.None)
        {
            var message =
                $"Its meter has lately differed from its members' sum by {100 * losses.Share:F1}% of it plus "
                + $"{losses.Constant:G4}. That is added as losses.";
            findings.Add(Finding.Info(Codes.LossesLearnt, message));
        }

        return losses ?? Losses.None;
    }

    /// <summary>
    /// Widens or narrows the bands by the misses of the forecasts that have been read in full by a time.
    /// </summary>
    private void Judge(Instant arrivedBy, double weight)
    {
        while (
            _unjudged.TryPeek(out var forecast) && _info.Step.After(forecast.Start, forecast.Load.Length) <= arrivedBy
        )
        {
            _unjudged.Dequeue();
            var first = parent.Series.IndexOf(forecast.Start);
            var excess = 0.0;
            for (var t = 0; t < forecast.Load.Length; t++)
            {
                var error = Math.Abs(parent.Series.Load.At(first + t) - forecast.Load[t]);
                if (!double.IsNaN(error))
                {
                    excess += (error > Band.Z90 * forecast.Deviations[t] ? 1 : 0) - ExpectedMisses;
                }
            }

            var moved = _logScale + (LearningRate * weight * excess / forecast.Load.Length);
            _logScale = Math.Clamp(moved, -LargestLogScale, LargestLogScale);
        }
    }

    private sealed record Members(List<Child> Children, JointErrors Joint);
}
