using Forecasting.Models.Annual;
using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Google.Protobuf;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>
/// The default for holidays: a regression over all days' peaks, blended with the hourly <c>auto</c> where there are
/// hours.
/// </summary>
internal sealed class HolidayAutoMethod : IHolidayMethod
{
    private const int FewestDaysOfHours = 28;

    /// <summary>How long before a past holiday it is forecast again, to measure the error from far ahead.</summary>
    private const int FarDays = 28;
    private const int FarTrials = 20;

    /// <summary>That error is at least this many times the one from the day before, however lucky the trials.</summary>
    private const double LeastFarFactor = 1.5;

    private static readonly HourlyAutoMethod s_hourly = new();

    public string Name => Catalogue.DefaultMethod;

    public string Summary =>
        "One regression over all days, in which holidays share what they have in common, "
        + "blended with the hourly auto where there are hours.";

    public IReadOnlyList<Setting> Settings => [];

    /// <summary>Its model holds one of the hourly <c>auto</c>, and has that one's format.</summary>
    public int FormatVersion => s_hourly.FormatVersion;

    /// <summary>Each forecast starts from the newest readings, so only the coefficients age.</summary>
    public int RefitDays => 365;

    public IModel Load(int formatVersion, ReadOnlySpan<byte> saved)
    {
        var model = SavedHolidayAuto.Parser.ParseFrom(saved);
        var hourly = model.Hourly.IsEmpty ? null : CalibratedModel.Load(s_hourly, formatVersion, model.Hourly.Span);
        return new HolidayAutoModel(model, hourly);
    }

    public Fitted<IHolidayModel> Fit(LoadSeries history, bool screen, FitContext context)
    {
        var end = history.EndOfLoad();
        var screening = new List<Finding>();
        var known = KnownDays.Of(history, from: null, end, screen, screening);
        var days = OrdinaryDays(history, known);
        var (regression, errors) = PeakRegression.Fit(days);

        var holidays = Enumerable
            .Range(0, days.Peaks.Length)
            .Where(day => days.Kinds[day].IsHoliday && double.IsFinite(days.Peaks[day]))
            .ToList();
        var far = new FarErrors(regression, known, days);
        var farErrors = holidays
            .Where(day => day > 2 * FarDays)
            .TakeLast(FarTrials)
            .Select(day => far.On(day, FarDays));
        var nearError = HolidayBands.TypicalError(errors);
        var saved = new SavedHolidayAuto
        {
            Daily = regression.Saved,
            Screens = screen,
            TrainedUntil = end.ToUnixTimeSeconds(),
            NearError = nearError,
            FarError = Math.Max(LeastFarFactor * nearError, HolidayBands.TypicalError(farErrors)),
        };
        saved.MonthlyFarErrors.AddRange(far.ByMonth(nearError));
        var report = new ModelReport
        {
            Formula = HolidayAutoModel.DailyFormula,
            Parameters =
            [
                ("holidays learnt from", Notation.Show(holidays.Count)),
                ("daily regression's error on them, %", Notation.Show(Math.Round(100 * nearError, 2))),
            ],
            Parts = [("daily regression", 1)],
            Findings = screening,
        };
        if (
            history is not HourlySeries hours
            || hours.Load.Count(double.IsFinite) < FewestDaysOfHours * hours.Step.PerDay
        )
        {
            return new(new HolidayAutoModel(saved, hourly: null), report);
        }

        var hourly = HourlyTraining.Fit(s_hourly, hours, screen, context);
        saved.Hourly = UnsafeByteOperations.UnsafeWrap(hourly.Model.Save());
        var blended = report with
        {
            Formula = HolidayAutoModel.BlendFormula,
            Parts =
            [
                ("hourly auto", HolidayAutoModel.HourlyShare),
                ("daily regression", 1 - HolidayAutoModel.HourlyShare),
            ],
            Findings = hourly.Report.Findings,
        };
        return new(new HolidayAutoModel(saved, hourly.Model), blended);
    }

    /// <summary>Every day of the history, with no peak on those declared abnormal.</summary>
    private static PeakDays OrdinaryDays(LoadSeries history, KnownDays known)
    {
        var days = new PeakDays(known, history.FirstDate(), history.Info.Zone.DateOf(history.EndOfLoad()));
        for (var day = 0; day < days.Peaks.Length; day++)
        {
            if (history.Info.IsAbnormal(days.Kinds[day].Date))
            {
                days.Peaks[day] = double.NaN;
            }
        }

        return days;
    }
}
