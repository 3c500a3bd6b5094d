using System.Globalization;
using Forecasting.Series;

namespace Forecasting.Models;

/// <summary>The default for hours: regressions and small networks, blended, and corrected by their own recent errors.</summary>
internal sealed class HourlyAutoMethod : IHourlyMethod
{
    /// <summary>A day is learnt from once it has this many days with load before it.</summary>
    private const int LeadInDays = 7;

    private const int FewestDays = 7;
    private const float HalfLifeYears = 6;

    /// <summary>A holiday is learnt as this many days, since holidays are few and watched closely.</summary>
    private const float HolidayEmphasis = 3;

    private const int WithinDayDays = 2500;

    public string Name => Catalogue.DefaultMethod;

    public string Summary => "Regressions for each hour blended with small networks, which go on learning from each day's errors.";

    public IReadOnlyList<Setting> Settings => [];

    public int TrainingDays(MethodSettings settings) => 16 * 365;

    public IModel Load(ReadOnlySpan<byte> saved) => saved.IsEmpty ? new SeasonalNaiveMethod() : AutoModel.Load(saved);

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var (window, findings) = (HourlyWindow.Of(history), new List<Finding>());
        var layout = history.LoadCount > 0 ? AutoLayout.Of(window, findings) : null;
        if (layout is null || Gather(layout, window, context) is not var (examples, steps, shared, days))
        {
            var finding = Finding.Warning("HISTORY_SHORT", "There are under two weeks of ordinary load to learn from, so auto repeats last week's. Add readings; it needs a year to learn the seasons.");
            return new(new SeasonalNaiveMethod(), new() { Formula = "L(t) = L(t - 1 week)", Findings = [finding] });
        }

        var experts = Experts.Fit(examples, steps, shared, context);
        findings.AddRange(Shortcomings(history, layout, days));
        return new(Settle(layout, experts, window, context), new()
        {
            Formula = "L = recent like days + blend(lags, calendar, weather) + correction(recent errors)",
            Parameters =
            [
                ("days learnt from", days.ToString(CultureInfo.InvariantCulture)),
                ("inputs", layout.Inputs.Count > 0 ? string.Join(", ", layout.Inputs.Select(input => input.Name)) : "none"),
                ("features", examples.Width.ToString(CultureInfo.InvariantCulture)),
            ],
            Parts = [("regressions", 1 - experts.Load.NetworkShare), ("networks", experts.Load.NetworkShare)],
            Findings = findings,
        });
    }

    /// <summary>A day's rows for each day of the history, with the networks' width and the days of any use; or null if those are too few.</summary>
    private static (DayRows Rows, Profile[] Steps, int Shared, int Days)? Gather(SavedAutoLayout layout, HourlyWindow window, FitContext context)
    {
        var (first, shared) = (window.Day(0) + LeadInDays, 0);
        var steps = new Profile[Math.Max(0, layout.LastDay - first + 1)];
        DayRows? examples = null;
        for (var day = first; day <= layout.LastDay; day++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var table = DayTable.Read(layout, window, day, 1);
            var yesterday = table.Measured[DayTable.Past - 1];
            if (float.IsNaN(yesterday[21]) && float.IsNaN(yesterday[23]) || !table.FillLoad([]))
            {
                continue;
            }

            var features = DayFeatures.Of(table, DayTable.Past);
            (examples, shared) = (examples ?? new(steps.Length, features.Values.Length), features.Shared);
            var (load, weights) = table.Lesson(features.Scale, features.Reference);
            features.See(load);
            examples.Set(day - first, features.Values);
            examples.Targets[day - first] = load - features.Reference;
            steps[day - first] = weights.Shift(1, 1) * (WithinDay.Steps(load, features.Earlier(1)[23]) - features.ReferenceSteps);
            examples.Weights[day - first] = weights * (features.Kind(0).IsHoliday ? HolidayEmphasis : 1) * MathF.Pow(0.5f, (layout.LastDay - day) / (365 * HalfLifeYears));
        }

        var days = examples?.Weights.Count(weight => weight.Mean > 0) ?? 0;
        return days < FewestDays ? null : (examples!, steps, shared, days);
    }

    /// <summary>Walks through the last years, to fit the correction within a day and to leave the state as the history ends.</summary>
    /// <remarks>The online regressions sit this out: errors on days that were trained on would teach them to trust the networks too much.</remarks>
    private static AutoModel Settle(SavedAutoLayout layout, Experts experts, HourlyWindow window, FitContext context)
    {
        var last = layout.LastDay - (window.Hour(window.Count - 1) == 23 ? 0 : 1);
        var first = Math.Max(window.Day(0) + LeadInDays, last - WithinDayDays);
        var (state, terms, examples) = (AutoState.Blank(first - 1), new Profile[WithinDay.TermCount], new DayRows(last - first + 1, WithinDay.TermCount));
        var unsettled = new AutoModel(layout, experts, [], state);
        for (var day = first; day <= last; day++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            (examples.Targets[day - first], examples.Weights[day - first]) = unsettled.Learn(state, window, day, terms);
            examples.Set(day - first, terms);
        }

        return new(layout, experts, WithinDay.Fit(examples, context.Parallel), state);
    }

    private static IEnumerable<Finding> Shortcomings(HourlySeries history, SavedAutoLayout layout, int days)
    {
        if (!layout.HasSeasons)
        {
            yield return Finding.Warning("HISTORY_SHORT", $"With {days} days to learn from, auto knows nothing of the seasons. Train it again as readings come in, until there are 14 months.");
        }

        if (layout.Knots.Count == 0)
        {
            yield return Finding.Warning("NO_WEATHER", "There is no temperature to learn from, so auto goes by the load and the calendar alone. Add a temperature column, or --weather.");
        }

        if (history.Load.Count(load => load <= 0) is > 0 and var hours)
        {
            yield return Finding.Info("NET_LOAD", $"The load is zero or negative for {hours} h, which auto learns as real. Judge it by MAE, since percentages mislead near zero.");
        }
    }
}
