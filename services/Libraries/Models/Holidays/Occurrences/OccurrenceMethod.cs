using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using NodaTime;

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

/// <summary>
/// A method that forecasts a holiday from its own past occurrences. The model adds stand-ins, fallbacks and quantiles.
/// </summary>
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
    /// <param name="isTrial">
    /// Whether the terms serve only to measure an error, so that a shorter search will do.
    /// </param>
    public virtual Structure? Choose(IReadOnlyList<Occurrence> past, int depth, FitContext context, bool isTrial) =>
        null;

    /// <summary>Forecasts a peak, or returns null when the holiday's occurrences do not suffice.</summary>
    public abstract PeakEstimate? Estimate(
        IReadOnlyList<Occurrence> past,
        int depth,
        Structure? structure,
        Triangle[] inputs
    );

    public IModel Load(int formatVersion, ReadOnlySpan<byte> saved) =>
        new OccurrenceModel(this, SavedOccurrenceModel.Parser.ParseFrom(saved));

    public Fitted<IHolidayModel> Fit(LoadSeries history, bool screen, FitContext context)
    {
        var depth = Depth(context.Settings);
        var findings = new List<Finding>();
        var days = KnownDays.Of(history, from: null, history.EndOfLoad(), screen, findings);
        var occurrences = days.Occurrences().ToList();
        var saved = new SavedOccurrenceModel
        {
            Depth = depth,
            Screens = screen,
            TrainedUntil = history.EndOfLoad().ToUnixTimeSeconds(),
        };
        var formulas = new List<(string, string)>();
        foreach (var holiday in occurrences.GroupBy(occurrence => occurrence.Name, StringComparer.OrdinalIgnoreCase))
        {
            var past = holiday.ToList();
            var structure = Choose(past, depth, context, isTrial: false);
            if (structure is not null)
            {
                saved.Structures.Add([new() { Holiday = holiday.Key, Terms = structure.Text }]);
            }

            saved.Occurrences.AddRange(past.TakeLast(2 * depth).Select(occurrence => occurrence.Save()));
            if (Estimate(past, depth, structure, past[^1].Inputs) is { } estimate)
            {
                formulas.Add((holiday.Key, estimate.Formula));
            }
        }

        var errors = RunTrials(days, occurrences, depth, context);
        saved.NearError = HolidayBands.TypicalError(errors.Near);
        saved.FarError = HolidayBands.TypicalError(errors.Far);
        if (errors.Near.Count < FewestTrials)
        {
            findings.Add(BandsAssumed(errors.Near.Count));
        }

        var report = new ModelReport
        {
            Formula = Summary,
            Parameters = formulas,
            OutOfSample = Scores.Of(errors.Outcomes, QuantileLevels.Default),
            Findings = [.. findings, .. days.Calendar.Findings],
        };
        return new(new OccurrenceModel(this, saved), report);
    }

    /// <summary>
    /// How many occurrences of a holiday it uses. It also checks the settings, which a short history might never reach.
    /// </summary>
    protected abstract int Depth(MethodSettings settings);

    private static Finding BandsAssumed(int trials)
    {
        var holidays = trials == 1 ? "1 holiday" : $"{trials} holidays";
        return Finding.Warning(
            Codes.BandsAssumed,
            $"The history has {holidays} to measure errors on, so the bands lean on an assumed error of 10% of the "
                + "load. Add a year or more of readings."
        );
    }

    /// <summary>Forecasts the latest occurrences afresh, from their own midnight and from weeks before.</summary>
    private TrialErrors RunTrials(KnownDays days, List<Occurrence> occurrences, int depth, FitContext context)
    {
        var errors = new TrialErrors([], [], []);
        foreach (var (index, trial) in occurrences.TakeLast(Trials).Index())
        {
            context.Cancellation.ThrowIfCancellationRequested();
            context.Progress((double)index / Trials);
            var earlier = Before(trial.Date);
            var structure = Choose(
                earlier.FindAll(occurrence => occurrence.Is(trial.Name)),
                depth,
                context,
                isTrial: true
            );
            var estimator = new HolidayEstimator(this, depth, structure, new(trial.Date, trial.Name));
            if (estimator.Answer(days, earlier, trial.Date, days.TemperatureOn(trial.Date)) is { Level: > 0 } near)
            {
                errors.Near.Add((trial.Peak - near.Estimate.Load) / near.Level);
                errors.Outcomes.Add(new(trial.Peak, near.Estimate.Load, default));
            }

            var farOrigin = trial.Date.PlusDays(-FarDays);
            if (estimator.Answer(days, Before(farOrigin), farOrigin, temperature: double.NaN) is { Level: > 0 } far)
            {
                errors.Far.Add((trial.Peak - far.Estimate.Load) / far.Level);
            }
        }

        return errors;

        List<Occurrence> Before(LocalDate date) => occurrences.FindAll(occurrence => occurrence.Date < date);
    }

    /// <summary>The trials' errors as shares of the load, oldest first, and the near ones' outcomes.</summary>
    private sealed record TrialErrors(List<double> Near, List<double> Far, List<Outcome> Outcomes);
}
