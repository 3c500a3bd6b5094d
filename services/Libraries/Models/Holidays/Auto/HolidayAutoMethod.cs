using Forecasting.Models.Annual;
using Forecasting.Models.Holidays.Occurrences;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Google.Protobuf;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>The default for holidays: a regression over all days' peaks, blended with the hourly <c>auto</c> where there are hours.</summary>
internal sealed class HolidayAutoMethod : IHolidayMethod
{
    private const int FewestHours = 28 * 24;
    private const int FarDays = 28;
    private const int FarTrials = 20;

    public string Name => Catalogue.DefaultMethod;

    public string Summary =>
        "One regression over all days, in which holidays share what they have in common, blended with the hourly auto where there are hours.";

    public IReadOnlyList<Setting> Settings => [];

    /// <summary>Each forecast starts from the newest readings, so only the coefficients age.</summary>
    public int RefitDays => 365;

    public IModel Load(ReadOnlySpan<byte> saved) => new HolidayAutoModel(SavedHolidayAuto.Parser.ParseFrom(saved));

    public Fitted<IHolidayModel> Fit(LoadSeries history, bool screen, FitContext context)
    {
        var (zone, end, findings) = (history.Info.Zone, history.EndOfLoad(), new List<Finding>());
        var known = KnownDays.Of(history, null, end, screen, findings);
        var days = new PeakDays(
            known,
            history is DailySeries daily ? daily.FirstDate : zone.DateOf(((HourlySeries)history).Start),
            zone.DateOf(end)
        );
        for (var day = 0; day < days.Peaks.Length; day++)
        {
            days.Peaks[day] = known.IsAbnormal(days.Kinds[day].Date) ? double.NaN : days.Peaks[day];
        }

        var (regression, errors) = PeakRegression.Fit(days);
        var holidays = Enumerable
            .Range(0, days.Peaks.Length)
            .Where(day => days.Kinds[day].IsHoliday && double.IsFinite(days.Peaks[day]))
            .ToList();
        var near = HolidayBands.TypicalError(errors);
        var saved = new SavedHolidayAuto
        {
            Daily = regression.Saved,
            Screens = screen,
            TrainedUntil = end.ToUnixTimeSeconds(),
            NearError = near,
            FarError = Math.Max(
                1.5 * near,
                HolidayBands.TypicalError(holidays.Where(day => day > 2 * FarDays).TakeLast(FarTrials).Select(FarError))
            ),
        };
        if (history is HourlySeries series && series.Load.Count(double.IsFinite) >= FewestHours)
        {
            var hourly = HourlyTraining.Fit(new HourlyAutoMethod(), series, screen, context);
            saved.Hourly = UnsafeByteOperations.UnsafeWrap(hourly.Model.Save());
            findings = [.. hourly.Report.Findings];
        }

        return new(
            new HolidayAutoModel(saved),
            new()
            {
                Formula = saved.Hourly.IsEmpty ? HolidayAutoModel.DailyFormula : HolidayAutoModel.BlendFormula,
                Parameters =
                [
                    ("holidays learnt from", Notation.Show(holidays.Count)),
                    ("daily regression's error on them, %", Notation.Show(Math.Round(100 * near, 2))),
                ],
                Parts = saved.Hourly.IsEmpty
                    ? [("daily regression", 1)]
                    :
                    [
                        ("hourly auto", HolidayAutoModel.HourlyShare),
                        ("daily regression", 1 - HolidayAutoModel.HourlyShare),
                    ],
                Findings = findings,
            }
        );

        double FarError(int day)
        {
            var blind = new PeakDays(
                known,
                days.Kinds[Math.Max(0, day - HolidayAutoModel.ContextDays)].Date,
                days.Kinds[day].Date
            );
            blind.Peaks.AsSpan(^FarDays).Fill(double.NaN);
            blind.Celsius.AsSpan(^FarDays).Fill(double.NaN);
            regression.Fill(blind, blind.Peaks.Length - 1);
            return (days.Peaks[day] - blind.Peaks[^1]) / days.Level(day);
        }
    }
}
