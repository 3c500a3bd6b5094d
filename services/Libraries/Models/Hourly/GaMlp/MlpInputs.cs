using System.Globalization;
using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.GaMlp;

/// <summary>
/// The Khorasan paper's inputs: 23 lags of the load, the day's highest and lowest temperature, and a code for the
/// period.
/// </summary>
internal static class MlpInputs
{
    public const int LongestLag = HoursPerWeek + 1;

    private const int Periods = 4;
    private const double LargestCode = 1e6;

    private static readonly int[] s_lags =
    [
        1,
        2,
        .. Enumerable
            .Range(1, 7)
            .SelectMany(day => new[] { (day * HoursPerDay) - 1, day * HoursPerDay, (day * HoursPerDay) + 1 }),
    ];

    public static Setting PeriodCode { get; } =
        new(
            "period-code",
            "1,3,4,3/1,2.5,3.5,2.5/2.5,4.5,5.5,4.5/2.5,4,5,4",
            "The codes of the hours from 0, 8, 17 and 21, for the low half-year's working and other days and "
                + "then the high one's; or none."
        );

    public static double[] ReadCodes(MethodSettings settings)
    {
        var text = settings.Text(PeriodCode.Name);
        if (text.Equals("none", StringComparison.OrdinalIgnoreCase))
        {
            return [];
        }

        double[] codes = [.. text.Split(',', '/').Select(ParseCode)];
        return codes.Length == 4 * Periods && Array.TrueForAll(codes, code => Math.Abs(code) <= LargestCode)
            ? codes
            : throw settings.Invalid(
                PeriodCode.Name,
                $"Give none, or four groups of four numbers such as {PeriodCode.Default}."
            );

        static double ParseCode(string code) =>
            double.TryParse(code, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
    }

    /// <summary>
    /// The first of the six consecutive months of highest mean load, or 0 with under a year of history.
    /// </summary>
    public static int FirstHighMonth(HourlyWindow history)
    {
        var months = Enumerable
            .Range(0, history.Count)
            .Where(t => double.IsFinite(history.Load[t]))
            .ToLookup(t => history.Date(t).Month, t => history.Load[t]);
        return history.Count < Features.Year || months.Count < 12
            ? 0
            : Enumerable
                .Range(1, 12)
                .MaxBy(first => months.Where(month => IsHigh(month.Key, first)).Sum(month => month.Average()));
    }

    public static double[] Row(SavedMlpInputs inputs, HourlyWindow window, int index, int standInWeeks) =>
        [
            .. s_lags.Select(lag => window.LagOrEarlier(window.Load, index, lag, standInWeeks)),
            .. inputs.HasTemperature ? Extremes(window, index) : [],
            .. inputs.PeriodCodes.Count > 0 ? new[] { Code(inputs, window, index) } : [],
        ];

    private static bool IsHigh(int month, int firstHighMonth) =>
        firstHighMonth > 0 && (month - firstHighMonth + 12) % 12 < 6;

    private static double Code(SavedMlpInputs inputs, HourlyWindow window, int index)
    {
        var date = window.Date(index);
        var group = (IsHigh(date.Month, inputs.FirstHighMonth) ? 2 : 0) + (window.Calendar.IsWorkingDay(date) ? 0 : 1);
        return inputs.PeriodCodes[
            (group * Periods)
                + window.Hour(index) switch
                {
                    < 8 => 0,
                    < 17 => 1,
                    < 21 => 2,
                    _ => 3,
                }
        ];
    }

    /// <summary>
    /// The day's highest and lowest temperature. Where the window ends inside the day, the day before supplies the
    /// remaining hours.
    /// </summary>
    private static double[] Extremes(HourlyWindow window, int index)
    {
        var temperature = window.Input(InputNames.Temperature);
        var last = Math.Min(window.Count - 1, index + HoursPerDay - 1 - window.Hour(index));
        var high = double.NaN;
        var low = double.NaN;
        foreach (var value in temperature[Math.Max(0, last + 1 - HoursPerDay)..(last + 1)])
        {
            high = double.MaxNumber(high, value);
            low = double.MinNumber(low, value);
        }

        return [high, low];
    }
}
