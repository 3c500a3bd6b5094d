using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Examples;

/// <summary>
/// Makes up a town's hourly load: a daily shape, lower days off, heating, cooling and noise. The same arguments give
/// the same series.
/// </summary>
public static class SyntheticLoad
{
    public static SeriesInfo Toronto { get; } =
        new("load")
        {
            Zone = Zones.Parse("America/Toronto"),
            Calendar = new() { Codes = ["CA-ON"] },
        };

    /// <summary>Thirteen weeks of load, then two days of weather. The second of them is Canada Day.</summary>
    public static HourlySeries Example() => Hours(new(2025, 3, 31), days: 91, weatherDays: 2);

    /// <param name="first">The first local day.</param>
    /// <param name="days">The days with load.</param>
    /// <param name="weatherDays">The days after those that have only a temperature.</param>
    /// <param name="seed">The source of the weather and the noise.</param>
    /// <param name="info">The zone and the holidays; Toronto's by default.</param>
    public static HourlySeries Hours(
        LocalDate first,
        int days,
        int weatherDays = 0,
        int seed = 0,
        SeriesInfo? info = null
    )
    {
        info ??= Toronto;
        var start = info.Zone.StartOf(first);
        var calendar = new WorkCalendar(info.Calendar);
        var random = new Random(seed);
        var count = (int)(info.Zone.StartOf(first.PlusDays(days + weatherDays)) - start).TotalHours;
        var load = new double[count];
        var temperature = new double[count];
        double spell = 0;
        double noise = 0;
        for (var t = 0; t < count; t++)
        {
            var time = (start + Duration.FromHours(t)).InZone(info.Zone);
            spell = (0.985 * spell) + (1.8 * (random.NextDouble() - 0.5));
            noise = (0.85 * noise) + (0.025 * (random.NextDouble() - 0.5));
            var celsius =
                9
                + (14 * Math.Cos(Math.Tau * (time.DayOfYear - 203) / 365))
                + (4 * Math.Cos(Math.Tau * (time.Hour - 15) / 24))
                + spell;
            var activity =
                Bump(time.Hour, at: 9, width: 2.5)
                + (0.8 * Bump(time.Hour, at: 14, width: 3))
                + (1.2 * Bump(time.Hour, at: 19, width: 2.5));
            var demand =
                600
                + ((calendar.IsWorkingDay(time.Date) ? 220 : 140) * activity)
                + (8 * Math.Max(0, 13 - celsius))
                + (18 * Math.Max(0, celsius - 19));
            load[t] = time.Date < first.PlusDays(days) ? Math.Round(demand * (1 + noise), 1) : double.NaN;
            temperature[t] = Math.Round(celsius, 1) + 0.0;
        }

        return new(info, start, load)
        {
            Inputs = new Dictionary<string, double[]> { [InputNames.Temperature] = temperature },
        };
    }

    /// <summary>The series as <c>timestamp,load,temperature</c>, with local offsets. A gap is an empty cell.</summary>
    public static string Csv(HourlySeries series)
    {
        var celsius = series.Inputs[InputNames.Temperature];
        var rows = series.Load.Select(
            (load, t) => $"{series.Info.Zone.Stamp(series.TimeAt(t))},{Cell(load)},{Cell(celsius[t])}\n"
        );
        return "timestamp,load,temperature\n" + string.Concat(rows);
    }

    private static string Cell(double value) => double.IsNaN(value) ? "" : FormattableString.Invariant($"{value}");

    private static double Bump(int hour, double at, double width) => Math.Exp(-0.5 * Math.Pow((hour - at) / width, 2));
}
