using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Saved;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Google.Protobuf;
using NodaTime;

namespace Forecasting.Models.Holidays.Occurrences;

/// <summary>
/// Past occurrences and each holiday's terms. A forecast adds the holidays that have passed since the fit, so the model
/// does not go stale.
/// </summary>
internal sealed class OccurrenceModel(OccurrenceMethod method, SavedOccurrenceModel saved) : IHolidayModel
{
    /// <summary>Assumed inputs widen the bands by at least this, even where a few distant trials were lucky.</summary>
    private const double LeastWidening = 1.25;

    /// <summary>What screening and the first new occurrence need of the time before the fit.</summary>
    private static readonly Duration s_context = Duration.FromDays(90);

    public byte[] Save() => saved.ToByteArray();

    public HolidayForecast Forecast(
        LoadSeries known,
        Instant origin,
        IReadOnlyList<Holiday> holidays,
        QuantileLevels levels
    )
    {
        var zone = known.Info.Zone;
        var trainedUntil = Instant.FromUnixTimeSeconds(saved.TrainedUntil);
        var screened = new List<Finding>();
        var today = zone.DateOf(origin);
        var days = KnownDays.Of(known, Instant.Min(origin, trainedUntil) - s_context, origin, saved.Screens, screened);
        var all = saved
            .Occurrences.Select(Occurrence.Load)
            .Concat(days.Occurrences().Where(occurrence => occurrence.Date >= zone.DateOf(trainedUntil)))
            .Where(occurrence => occurrence.Date < today)
            .OrderBy(occurrence => occurrence.Date)
            .ToList();

        // The fit has reported what screening found before it.
        var peaks = new List<HolidayPeak>();
        var findings = screened.FindAll(finding => finding.End > trainedUntil);
        var isFallback = false;
        foreach (var holiday in holidays)
        {
            var terms = saved
                .Structures.FirstOrDefault(structure =>
                    structure.Holiday.Equals(holiday.Name, StringComparison.OrdinalIgnoreCase)
                )
                ?.Terms;
            var answer = new HolidayEstimator(
                method,
                saved.Depth,
                terms is null ? null : Structure.Parse(terms),
                holiday
            ).Answer(days, all, today, days.TemperatureOn(holiday.Date))
                ?? throw new ForecastingException(
                    Codes.NoRecentLoad,
                    $"The series '{known.Info.Id}' has no complete day of load before {today.Iso()}. "
                        + "Add readings, or move the origin.",
                    Fault.NotReady
                );
            var error =
                answer.Level
                * double.Lerp(
                    saved.NearError,
                    Math.Max(LeastWidening * saved.NearError, saved.FarError),
                    answer.AssumedShare
                );
            peaks.Add(
                new(holiday, answer.Estimate.Load, HolidayBands.Quantiles(answer.Estimate.Load, error, levels))
                {
                    Fuzzy = answer.Estimate.Fuzzy,
                    Formula = answer.Estimate.Formula,
                }
            );
            findings.AddRange(
                answer.Findings.Select(finding =>
                    finding with
                    {
                        Start = zone.StartOf(holiday.Date),
                        End = zone.StartOf(holiday.Date.PlusDays(1)),
                    }
                )
            );
            isFallback |= answer.IsFallback;
        }

        return new(peaks, findings) { IsFallback = isFallback };
    }
}
