using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;

namespace Forecasting.Models.Holidays.Occurrences;

/// <summary>A holiday's peak, with how it was reached.</summary>
internal sealed record PeakEstimate(double Load, string Formula)
{
    public (double Low, double High)? Fuzzy { get; init; }

    /// <summary>The inputs that it rests on.</summary>
    public IReadOnlyList<int> Inputs { get; init; } = [];

    /// <summary>Those of them that lie far outside what it was fitted to.</summary>
    public IReadOnlyList<int> Extrapolated { get; init; } = [];
}

/// <summary>A method that forecasts a holiday from its own past occurrences. The model adds stand-ins, fallbacks and quantiles.</summary>
internal abstract class OccurrenceMethod : IHolidayMethod
{
    /// <summary>The latest occurrences, of any holiday, that are forecast afresh to measure the errors.</summary>
    private const int Trials = 30;

    /// <summary>How long before a holiday the distant trial is made.</summary>
    private const int FarDays = 28;

    private const int FewestTrials = 5;

    public abstract string Name { get; }

    public abstract string Summary { get; }

    public virtual IReadOnlyList<Setting> Settings => [];

    public virtual bool UsesWeather => true;

    /// <summary>Under a year, so that the terms for a holiday are always chosen knowing its last occurrence.</summary>
    public int RefitDays => 180;

    /// <summary>Chooses a holiday's terms, or returns null when it has none to choose.</summary>
    /// <param name="past">The holiday's occurrences, oldest first.</param>
    /// <param name="depth">How many of them to use.</param>
    /// <param name="context">The settings, the seed and the optimizer.</param>
    /// <param name="isTrial">Whether the terms serve only to measure an error, so that a shorter search will do.</param>
    public virtual Structure? Choose(IReadOnlyList<Occurrence> past, int depth, FitContext context, bool isTrial) =>
        null;

    /// <summary>Forecasts a peak, or returns null when the holiday's occurrences do not suffice.</summary>
    public abstract PeakEstimate? Estimate(
        IReadOnlyList<Occurrence> past,
        int depth,
        Structure? structure,
        Triangle[] inputs
    );

    public IModel Load(ReadOnlySpan<byte> saved) =>
        new OccurrenceModel(this, SavedOccurrenceModel.Parser.ParseFrom(saved));

    public Fitted<IHolidayModel> Fit(LoadSeries history, bool screen, FitContext context)
    {
        var (depth, findings) = (Depth(context.Settings), new List<Finding>());
        var days = KnownDays.Of(history, from: null, history.EndOfLoad(), screen, findings);
        var occurrences = days.Occurrences().ToList();
        var saved = new SavedOccurrenceModel
        {
            Depth = depth,
            Screens = screen,
            TrainedUntil = history.EndOfLoad().ToUnixTimeSeconds(),
        };
        var parameters = new List<(string, string)>();
        foreach (
            var past in occurrences
                .GroupBy(occurrence => occurrence.Name, StringComparer.OrdinalIgnoreCase)
                .Select(holiday => holiday.ToList())
        )
        {
            var structure = Choose(past, depth, context, isTrial: false);
            saved.Structures.AddRange(
                structure is null ? [] : [new() { Holiday = past[0].Name, Terms = structure.Text }]
            );
            saved.Occurrences.AddRange(past.TakeLast(2 * depth).Select(occurrence => occurrence.Save()));
            parameters.AddRange(
                Estimate(past, depth, structure, past[^1].Inputs) is { } estimate
                    ? [(past[0].Name, estimate.Formula)]
                    : []
            );
        }

        var (near, far, outcomes) = (new List<double>(), new List<double>(), new List<Outcome>());
        foreach (var (index, trial) in occurrences.TakeLast(Trials).Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress((double)index / Trials);
            var earlier = occurrences.FindAll(occurrence => occurrence.Date < trial.Date);
            var question = new HolidayQuestion(
                this,
                depth,
                Choose(earlier.FindAll(occurrence => occurrence.Is(trial.Name)), depth, context, isTrial: true),
                new(trial.Date, trial.Name)
            );
            if (question.Answer(days, earlier, trial.Date, days.TemperatureOn(trial.Date)) is { Level: > 0 } answer)
            {
                near.Add((trial.Peak - answer.Estimate.Load) / answer.Level);
                outcomes.Add(new(trial.Peak, answer.Estimate.Load, default));
            }

            var today = trial.Date.PlusDays(-FarDays);
            far.AddRange(
                question.Answer(days, earlier.FindAll(occurrence => occurrence.Date < today), today, double.NaN)
                    is { Level: > 0 } distant
                    ? [(trial.Peak - distant.Estimate.Load) / distant.Level]
                    : []
            );
        }

        (saved.NearError, saved.FarError) = (HolidayBands.TypicalError(near), HolidayBands.TypicalError(far));
        if (near.Count < FewestTrials)
        {
            findings.Add(
                Finding.Warning(
                    Codes.BandsAssumed,
                    $"The history has {near.Count} holiday{(near.Count == 1 ? "" : "s")} to measure errors on, so the bands lean on an assumed error of 10% of the load. Add a year or more of readings."
                )
            );
        }

        return new(
            new OccurrenceModel(this, saved),
            new()
            {
                Formula = Summary,
                Parameters = parameters,
                OutOfSample = Scores.Of(outcomes, QuantileLevels.Default),
                Findings = [.. findings, .. days.Calendar.Findings],
            }
        );
    }

    /// <summary>How many occurrences of a holiday it uses. It also checks the settings, which a short history might never reach.</summary>
    protected abstract int Depth(MethodSettings settings);
}
