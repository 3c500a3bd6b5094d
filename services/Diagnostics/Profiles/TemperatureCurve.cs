using Forecasting.Series.Data;
using Forecasting.Series.Screening;
using Forecasting.V1;
using MathNet.Numerics;
using MathNet.Numerics.LinearRegression;

namespace Forecasting.Diagnostics.Profiles;

/// <summary>
/// Fits daily load to heating and cooling degrees, trying each half degree as the balance between them.
/// </summary>
internal static class TemperatureCurve
{
    private const int FewestDays = 14;
    private const double BandCelsius = 2;

    public static TemperatureResponse? Fit(List<DaySummary> days)
    {
        days =
        [
            .. days.Where(day =>
                    !double.IsNaN(day.Celsius) && WeatherRules.IsPossible(InputNames.Temperature, day.Celsius)
                )
                .OrderBy(day => day.Celsius),
        ];
        if (days.Count < FewestDays)
        {
            return null;
        }

        // Each line keeps a tenth of the days, so that neither is drawn through a handful.
        var daysKept = Math.Max(2, days.Count / 10);
        var coldest = days[daysKept].Celsius;
        var hottest = days[^(daysKept + 1)].Celsius;
        var load = days.Select(day => day.Mean).ToArray();
        var best = default(TemperatureResponse);
        for (var balance = (Math.Floor(2 * coldest) + 1) / 2; balance < hottest; balance += 0.5)
        {
            var degrees = days.Select(day =>
                    new[] { Math.Max(0, balance - day.Celsius), Math.Max(0, day.Celsius - balance) }
                )
                .ToArray();
            var line = MultipleRegression.QR(degrees, load, intercept: true);
            var explained = GoodnessOfFit.CoefficientOfDetermination(
                degrees.Select(day => line[0] + (line[1] * day[0]) + (line[2] * day[1])),
                load
            );
            if (explained > (best?.RSquared ?? 0) && Array.TrueForAll(line, double.IsFinite))
            {
                best = new()
                {
                    BalanceCelsius = balance,
                    HeatingPerDegree = line[1],
                    CoolingPerDegree = line[2],
                    RSquared = explained,
                };
            }
        }

        best?.Bands.AddRange(
            days.GroupBy(day => Math.Floor(day.Celsius / BandCelsius))
                .Select(band => new TemperatureBand
                {
                    TemperatureCelsius = (band.Key + 0.5) * BandCelsius,
                    Load = band.Average(day => day.Mean),
                    DayCount = band.Count(),
                })
        );
        return best;
    }
}
