using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Google.Protobuf;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Vanilla;

/// <summary>
/// A linear model in the hour of the week, a trend, the month, and a cubic in temperature for each hour and each month.
/// </summary>
internal sealed class VanillaModel(SavedVanilla saved) : IHourlyModel
{
    /// <summary>The first columns are the hours of the week.</summary>
    public const int WeekHours = HoursPerWeek;

    public const int ColumnCount = MonthCubics + (12 * 3);

    /// <summary>The most columns that are not zero in one row.</summary>
    public const int MostTerms = 9;

    private const double HoursPerYear = 365.25 * HoursPerDay;

    private const int Trend = WeekHours;
    private const int Months = Trend + 1;
    private const int HourCubics = Months + 12;
    private const int MonthCubics = HourCubics + (HoursPerDay * 3);

    public int HistoryHours => 0;

    public IReadOnlyList<string> Inputs { get; } = saved.HasTemperature ? [InputNames.Temperature] : [];

    public byte[] Save() => saved.ToByteArray();

    public void Forecast(ReadOnlySpan<double> state, HourlyWindow window)
    {
        Span<(int Column, double Value)> terms = stackalloc (int, double)[MostTerms];
        for (var t = window.Origin; t < window.Count; t++)
        {
            window.Load[t] = 0;
            foreach (var (column, value) in Row(window, t, terms))
            {
                window.Load[t] += saved.Coefficients[column] * value;
            }
        }
    }

    /// <summary>An hour's columns that are not zero, written into <paramref name="terms"/>.</summary>
    public Span<(int Column, double Value)> Row(HourlyWindow window, int index, Span<(int Column, double Value)> terms)
    {
        var date = window.Date(index);
        var hour = window.Hour(index);
        var count = 0;
        terms[count++] = ((((int)date.DayOfWeek - 1) * HoursPerDay) + hour, 1);
        terms[count++] = (Trend, saved.HasTrend ? (window.Clock[index] - saved.MiddleHour) / HoursPerYear : 0);
        terms[count++] = (Months + date.Month - 1, saved.HasMonths ? 1 : 0);
        if (saved.HasTemperature)
        {
            // Powers of a centred temperature keep the normal equations well conditioned.
            var warmth = (window.Input(InputNames.Temperature)[index] - 15) / 10;
            var power = warmth;
            for (var k = 0; k < 3; k++, power *= warmth)
            {
                terms[count++] = (HourCubics + (hour * 3) + k, power);
                terms[count++] = (MonthCubics + ((date.Month - 1) * 3) + k, saved.HasMonths ? power : 0);
            }
        }

        return terms[..count];
    }
}
