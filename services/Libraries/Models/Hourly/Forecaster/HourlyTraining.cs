using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Fits an hourly method, and measures its errors on the end of the history for the quantiles.</summary>
public static class HourlyTraining
{
    private const int LongestLead = 14 * 24;

    /// <param name="method">The method.</param>
    /// <param name="history">Raw hours. Those after the last known load are ignored.</param>
    /// <param name="screen">Whether bad readings become gaps, now and in the model's later life.</param>
    /// <param name="context">The settings, the seed and the other services.</param>
    /// <exception cref="ForecastingException">A setting is invalid, or the history does not suit the method.</exception>
    public static Fitted<CalibratedModel> Fit(
        IHourlyMethod method,
        HourlySeries history,
        bool screen,
        FitContext context
    )
    {
        var (raw, clean, findings) = Prepare(history, int.MaxValue, screen);
        var fit = FitOn(method, clean, context with { Progress = share => context.Progress(share / 2) });
        var whole = HourlyWindow.Of(clean);
        var normals = fit
            .Model.Inputs.Where(input => input != InputNames.Price)
            .Select(input => NormalWeather.Of(whole, input))
            .ToList();
        var model = new CalibratedModel(
            fit.Model,
            raw.LoadEnd,
            screen,
            clean.Inputs.ContainsKey(InputNames.Price),
            normals,
            Calibration.Assumed
        );
        var (calibration, scores) = Calibrate(
            method,
            model,
            raw,
            whole,
            clean,
            context with
            {
                Progress = share => context.Progress((1 + share) / 2),
            }
        );
        if (calibration is null)
        {
            findings.Add(
                Finding.Warning(
                    Codes.BandsAssumed,
                    "The history has too few hours of load other than zero to measure this method's errors, so the bands assume errors of 10% of the load. Add a few weeks of readings."
                )
            );
        }

        if (!history.Info.Calendar.HasHolidays)
        {
            findings.Add(
                Finding.Warning(
                    Codes.CalendarMissing,
                    "No holidays are known, so they will be forecast as ordinary days. Give --holidays a code such as US or CA-ON, or a file of date,name."
                )
            );
        }

        return new(
            Wrap(fit.Model, raw.LoadEnd, model, calibration ?? Calibration.Assumed),
            fit.Report with
            {
                OutOfSample = scores,
                Findings = [.. findings, .. fit.Report.Findings],
            }
        );
    }

    /// <summary>Fits again on a longer history, keeping an earlier fit's calibration and normal weather.</summary>
    public static CalibratedModel Refit(
        IHourlyMethod method,
        CalibratedModel earlier,
        HourlySeries history,
        FitContext context
    )
    {
        var (raw, clean, _) = Prepare(history, method.TrainingDays(context.Settings) * 24, earlier.Screens);
        return Wrap(FitOn(method, clean, context).Model, raw.LoadEnd, earlier, earlier.Calibration, clean);
    }

    private static CalibratedModel Wrap(
        IHourlyModel model,
        Instant trainedUntil,
        CalibratedModel like,
        Calibration calibration,
        HourlySeries? history = null
    )
    {
        var normals = model
            .Inputs.Where(input => input != InputNames.Price)
            .Select(input =>
                like.Normals.FirstOrDefault(normal => normal.Saved.Input == input)
                ?? NormalWeather.Of(HourlyWindow.Of(history!), input)
            );
        return new(model, trainedUntil, like.Screens, like.HasPrice, [.. normals], calibration);
    }

    private static (HourlySeries Raw, HourlySeries Clean, List<Finding> Findings) Prepare(
        HourlySeries history,
        int mostHours,
        bool screen
    )
    {
        var first = Array.FindIndex(history.Load, double.IsFinite);
        if (first < 0)
        {
            throw new ForecastingException(
                Codes.NoLoad,
                $"The series '{history.Info.Id}' has no load before the origin. Add readings, or move the origin."
            );
        }

        var raw = history.Slice(Math.Max(first, history.LoadCount - mostHours), history.LoadCount);
        raw = raw with
        {
            Inputs = raw
                .Inputs.Where(input => input.Key != InputNames.Incumbent && input.Value.Any(double.IsFinite))
                .ToDictionary(),
        };
        var (clean, findings) = screen ? Screener.Screen(raw) : (raw, []);
        return (raw, clean, [.. findings]);
    }

    private static Fitted<IHourlyModel> FitOn(IHourlyMethod method, HourlySeries clean, FitContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        return method.Fit(
            clean.Slice(clean.Count - (method.TrainingDays(context.Settings) * 24), clean.Count),
            context
        );
    }

    /// <summary>Walks through the end of the history under fits that have not seen it.</summary>
    private static (Calibration?, Scores?) Calibrate(
        IHourlyMethod method,
        CalibratedModel like,
        HourlySeries raw,
        HourlyWindow whole,
        HourlySeries clean,
        FitContext context
    )
    {
        // A method that is refitted often is judged on recent weeks, and one that is not on all seasons.
        var heldOut = Math.Min((method.RefitDays > 0 ? 56 : 364) * 24, raw.Count / 4);
        var refitHours = method.RefitDays > 0 ? Math.Max(7, method.RefitDays) * 24 : int.MaxValue;
        var (source, errors, dayAhead, sawIssued) = (
            new SeriesSource(raw),
            new List<PastError>(),
            new List<Outcome>(),
            false
        );
        HourlyForecaster? forecaster = null;
        for (int start = raw.Count - heldOut, t = start; t < raw.Count; t++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if ((t - start) % refitHours == 0 && TryFit(clean.Slice(0, t)) is { } model)
            {
                forecaster = HourlyForecaster.Start(
                    Wrap(model, raw.TimeAt(t), like, Calibration.Assumed, clean),
                    raw.Info,
                    source,
                    raw.TimeAt(t)
                );
                context.Progress((t - start) / (double)heldOut);
            }

            // Other origins sample short and middling leads at all clock hours; each midnight samples a week, and every third one two.
            var isMidnight = whole.Hour(t) == 0;
            var hours = Math.Min(
                raw.Count - t,
                isMidnight ? (whole.Day(t) % 3 == 0 ? LongestLead : 168)
                    : t % 25 == 0 ? 36
                    : t % 5 == 0 ? 3
                    : 0
            );
            forecaster?.Observe(source, raw.TimeAt(t));
            if (hours == 0 || forecaster?.Trial(source, hours) is not { Level: > 0, IsFallback: false } trial)
            {
                continue;
            }

            sawIssued |= trial.SawIssuedWeather;
            foreach (
                var h in Enumerable
                    .Range(0, hours)
                    .Where(h =>
                        double.IsFinite(clean.Load[t + h])
                        && !raw.Info.Abnormal.Any(period => period.Contains(raw.TimeAt(t + h)))
                    )
            )
            {
                var forecast = trial.Window.Load[trial.Window.Origin + h];
                errors.Add(new(h + 1, whole.Hour(t + h), (clean.Load[t + h] - forecast) / trial.Unit(h)));
                dayAhead.AddRange(isMidnight && h < 24 ? [new(clean.Load[t + h], forecast, default)] : []);
            }
        }

        return (Calibration.Of(errors, sawIssued), Scores.Of(dayAhead, QuantileLevels.Default));

        // The whole history suited the method, but its first part may be too short.
        IHourlyModel? TryFit(HourlySeries part)
        {
            try
            {
                return FitOn(method, part, context with { Progress = _ => { }, IsRehearsal = true }).Model;
            }
            catch (ForecastingException)
            {
                return null;
            }
        }
    }
}
