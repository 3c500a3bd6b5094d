using System.Globalization;
using Forecasting.Models.Hourly.SeasonalNaive;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>The default for hours: regressions and small networks, blended, and corrected by their own recent errors.</summary>
internal sealed class HourlyAutoMethod : IHourlyMethod
{
    private const int WithinDayDays = 2500;

    public string Name => Catalogue.DefaultMethod;

    public string Summary =>
        "Regressions for each hour blended with small networks, which go on learning from each day's errors.";

    public IReadOnlyList<Setting> Settings => [];

    public int TrainingDays(MethodSettings settings) => 16 * 365;

    public IModel Load(ReadOnlySpan<byte> saved) => saved.IsEmpty ? new SeasonalNaiveMethod() : AutoModel.Load(saved);

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var (window, findings) = (HourlyWindow.Of(history), new List<Finding>());
        var layout = history.LoadCount > 0 ? AutoLayout.Of(window, findings) : null;
        if (layout is null || AutoExamples.Gather(layout, window, context) is not { } examples)
        {
            var finding = Finding.Warning(
                Codes.HistoryShort,
                "There are under two weeks of ordinary load to learn from, so auto repeats last week's. Add readings; it needs a year to learn the seasons."
            );
            return new(new SeasonalNaiveMethod(), new() { Formula = "L(t) = L(t - 1 week)", Findings = [finding] });
        }

        var (experts, days) = (Experts.Fit(examples, context), examples.Rows.UsefulDays);
        findings.AddRange(Shortcomings(history, layout, days));
        return new(
            Settle(layout, experts, window, context),
            new()
            {
                Formula = "L = recent like days + blend(lags, calendar, weather) + correction(recent errors)",
                Parameters =
                [
                    ("days learnt from", days.ToString(CultureInfo.InvariantCulture)),
                    (
                        "inputs",
                        layout.Inputs.Count > 0 ? string.Join(", ", layout.Inputs.Select(input => input.Name)) : "none"
                    ),
                    ("features", examples.Rows.Width.ToString(CultureInfo.InvariantCulture)),
                ],
                Parts = [("regressions", 1 - experts.Load.NetworkShare), ("networks", experts.Load.NetworkShare)],
                Findings = findings,
            }
        );
    }

    /// <summary>Walks through the last years, to fit the correction within a day and to leave the state as the history ends.</summary>
    /// <remarks>The online regressions sit this out: errors on days that were trained on would teach them to trust the networks too much.</remarks>
    private static AutoModel Settle(SavedAutoLayout layout, Experts experts, HourlyWindow window, FitContext context)
    {
        var last = layout.LastDay - (window.Hour(window.Count - 1) == 23 ? 0 : 1);
        var first = Math.Max(window.Day(0) + AutoExamples.LeadInDays, last - WithinDayDays);
        var (state, terms, examples) = (
            AutoState.Blank(first - 1),
            new Profile[WithinDay.TermCount],
            new DayRows(last - first + 1, WithinDay.TermCount)
        );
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
            yield return Finding.Warning(
                Codes.HistoryShort,
                $"With {days} days to learn from, auto knows nothing of the seasons. Train it again as readings come in, until there are 14 months."
            );
        }

        if (layout.Knots.Count == 0)
        {
            yield return Finding.Warning(
                Codes.NoWeather,
                "There is no temperature to learn from, so auto goes by the load and the calendar alone. Add a temperature column, or --weather."
            );
        }

        if (history.Load.Count(load => load <= 0) is > 0 and var hours)
        {
            yield return Finding.Info(
                Codes.NetLoad,
                $"The load is zero or negative for {hours} h, which auto learns as real. Judge it by MAE, since percentages mislead near zero."
            );
        }
    }
}
