using Forecasting.Models.Annual;
using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Holidays.Occurrences;

/// <summary>An estimate, with what had to be assumed for it.</summary>
/// <param name="Estimate">The peak.</param>
/// <param name="Level">The size of the load, which errors are shares of.</param>
/// <param name="AssumedShare">
/// From 0, when every input was seen, to 1, when the weather or all recent days were assumed.
/// </param>
/// <param name="IsFallback">Whether the method itself had no answer.</param>
/// <param name="Findings">Each assumption.</param>
internal sealed record HolidayAnswer(
    PeakEstimate Estimate,
    double Level,
    double AssumedShare,
    bool IsFallback,
    IReadOnlyList<Finding> Findings
);

/// <summary>
/// One holiday to forecast by one method. A forecast and the trials that calibrate it take this same path.
/// </summary>
internal sealed class HolidayEstimator(OccurrenceMethod method, int depth, Structure? structure, Holiday holiday)
{
    /// <summary>The occurrences whose working days stand in for those of a distant holiday.</summary>
    private const int YearsAveraged = 3;

    /// <summary>With all four working days unread, an error is halfway from the near one to the far.</summary>
    private const double UnseenDayShare = 0.125;

    private string Title => $"{holiday.Name} ({holiday.Date.Iso()})";

    /// <summary>Answers from the days before <paramref name="today"/>, or returns null when nothing is known.</summary>
    /// <param name="days">The daily peaks and temperatures.</param>
    /// <param name="all">The earlier occurrences of every holiday, oldest first.</param>
    /// <param name="today">The origin's date.</param>
    /// <param name="temperature">The forecast of the holiday's mean temperature, or NaN.</param>
    public HolidayAnswer? Answer(KnownDays days, List<Occurrence> all, LocalDate today, double temperature)
    {
        var past = all.FindAll(occurrence => occurrence.Is(holiday.Name));
        var working = days.Latest(today, working: true);
        var inputs = days.Inputs(working, temperature);
        var unseen = days.Unseen(holiday.Date, working);
        var usual = (past.Count > 0 ? past : all.FindAll(IsInSeason))
            .Where(occurrence => occurrence.Inputs[Occurrence.RecentPeak].IsKnown)
            .TakeLast(YearsAveraged)
            .ToList();
        var isDistant =
            usual.Count > 0 && (working.Count == 0 || working[0] < holiday.Date.PlusDays(-KnownDays.FreshDays));
        if (isDistant)
        {
            inputs[Occurrence.RecentPeak] = Mean(usual, Occurrence.RecentPeak);
            inputs[Occurrence.RecentTemperature] = Mean(usual, Occurrence.RecentTemperature);
        }

        int[] assumed =
        [
            .. new[] { Occurrence.RecentTemperature, Occurrence.HolidayTemperature }.Where(input =>
                !inputs[input].IsKnown
            ),
        ];
        foreach (var input in assumed)
        {
            inputs[input] = Mean([.. past.TakeLast(depth)], input);
        }

        var findings = new List<Finding>();
        var own =
            method.Estimate(past, depth, structure, inputs) is { } attempt && double.IsFinite(attempt.Load)
                ? attempt
                : null;
        if (
            (own ?? Fallback(days, all, past, today, inputs[Occurrence.RecentPeak].Centre, findings))
            is not { } estimate
        )
        {
            return null;
        }

        var assumedShare = 0.0;
        if (unseen > 0 && estimate.Inputs.Any(input => input != Occurrence.HolidayTemperature))
        {
            var standIn = isDistant
                ? $"Those before {(past.Count > 0 ? "its latest occurrences" : "past holidays near its date")}"
                : $"The latest complete ones, to {working[0].Iso()},";
            findings.Add(
                Finding.Info(
                    Codes.DaysAssumed,
                    $"{Title}: there is no load for {(unseen < 4 ? $"{unseen} of " : "")}the 4 working days "
                        + $"before it. {standIn} stand in, with wider bands."
                )
            );
            assumedShare = isDistant ? 1 : UnseenDayShare * unseen;
        }

        foreach (var input in assumed.Intersect(estimate.Inputs))
        {
            var when = input == Occurrence.HolidayTemperature ? "the whole of that day" : "the working days before it";
            findings.Add(
                Finding.Warning(
                    Codes.WeatherMissing,
                    $"{Title}: there is no temperature for {when}. "
                        + $"The mean of past years, {inputs[input].Centre:F1} °C, stands in, with wider bands. "
                        + "Add later rows with the load empty, or `weather_forecasts`."
                )
            );
            assumedShare = 1;
        }

        findings.AddRange(
            estimate.Extrapolated.Select(input =>
                Finding.Warning(
                    Codes.Extrapolated,
                    $"{Title}: {Occurrence.InputNames[input]} is {inputs[input].Centre:G5}, far outside the "
                        + "values that its formula was fitted to."
                )
            )
        );
        var level = inputs[Occurrence.RecentPeak].IsKnown
            ? Math.Max(Math.Abs(inputs[Occurrence.RecentPeak].Centre), Math.Abs(estimate.Load))
            : Math.Abs(estimate.Load);
        return new(estimate, level, assumedShare, own is null, findings);
    }

    /// <summary>Whether another holiday fell within a fortnight of this one's time of year.</summary>
    private bool IsInSeason(Occurrence other) =>
        Math.Abs(other.Date.DayOfYear - holiday.Date.DayOfYear) is <= 14 or >= 351;

    private static Triangle Mean(List<Occurrence> past, int input) =>
        new(
            Triangle.Of(past.Select(occurrence => occurrence.Inputs[input].Centre)).Centre,
            Triangle.Of(past.Select(occurrence => occurrence.Inputs[input].Spread)).Centre
        );

    private static double MeanRatio(IEnumerable<Occurrence> past) =>
        Triangle
            .Of(
                past.Where(occurrence => occurrence.Inputs[Occurrence.RecentPeak].Centre > 0)
                    .Select(occurrence => occurrence.Peak / occurrence.Inputs[Occurrence.RecentPeak].Centre)
            )
            .Centre;

    /// <summary>
    /// The working days' peak times this holiday's usual ratio to it, or any holiday's; or else the peak of recent
    /// days.
    /// </summary>
    private PeakEstimate? Fallback(
        KnownDays days,
        List<Occurrence> all,
        List<Occurrence> past,
        LocalDate today,
        double recentPeak,
        List<Finding> findings
    )
    {
        var cause =
            past.Count == 0
                ? $"{Title} is not in the history"
                : $"{Title} has too few usable occurrences for {method.Name} ({past.Count} in the history)";
        foreach (
            var (ratio, whose) in new[]
            {
                (MeanRatio(past.TakeLast(depth)), "its"),
                (MeanRatio(all), "the other holidays'"),
            }
        )
        {
            if (double.IsFinite(ratio * recentPeak))
            {
                findings.Add(
                    Finding.Warning(
                        Codes.HolidayFallback,
                        $"{cause}, so the forecast is the working days' peak times {whose} mean ratio to it, "
                            + $"{ratio:F3}."
                    )
                );
                return new(
                    ratio * recentPeak,
                    $"peak = {Notation.Show(ratio)}·{Occurrence.InputNames[Occurrence.RecentPeak]}"
                )
                {
                    Inputs = [Occurrence.RecentPeak],
                };
            }
        }

        foreach (var (working, kind) in new[] { (false, "days off"), (true, "working days") })
        {
            if (days.Latest(today, working) is { Count: > 0 } latest)
            {
                findings.Add(
                    Finding.Warning(
                        Codes.HolidayFallback,
                        $"{cause}, so the forecast is the mean peak of the latest {kind}, to {latest[0].Iso()}."
                    )
                );
                return new(latest.Average(days.PeakOn), $"peak = the mean peak of the latest {kind}");
            }
        }

        return null;
    }
}
