using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Series.Weather;

/// <summary>Gives series their stations' variables as inputs. Series of one span share the columns.</summary>
/// <param name="keepsAllWeather">Whether a series grows to hold all of its stations' past, as an outlook wants.</param>
/// <param name="spend">Is told the size of each column before it is made, and may refuse it.</param>
public sealed class StationJoin(bool keepsAllWeather, Action<long> spend)
{
    private readonly Dictionary<(Sample[] Samples, Instant Start, Step Step, int Count), double[]> _columns = [];
    private readonly Dictionary<(Station Station, Duration Phase), IssuedWeather[]> _issued = [];

    /// <summary>How far past the load's end weather is kept. An origin may be later than the last reading.</summary>
    public static Duration Future { get; } = Duration.FromDays(60);

    /// <summary>
    /// The series with its stations joined. Where its steps are finer, each hour's first has the value.
    /// </summary>
    public HourlySeries Join(HourlySeries series, IReadOnlyList<Station> stations)
    {
        series = Lengthened(series, stations);
        var anyHour = series.Step == Step.Hour ? series.Start : series.Info.HourOf(series.Start);
        var inputs = series.Inputs.ToDictionary();
        var issued = series.IssuedWeather.ToList();
        foreach (var station in stations)
        {
            foreach (var (variable, samples) in station.Measured)
            {
                var column = Column(variable, samples, series, anyHour);
                if (Array.Exists(column, double.IsFinite))
                {
                    inputs[InputNames.At(variable, station.Id)] = column;
                }
            }

            spend(station.Issued.Count);
            issued.AddRange(Issued(station, anyHour));
        }

        return series with
        {
            Info = series.Info with { Stations = [] },
            Inputs = inputs,
            IssuedWeather = issued,
        };
    }

    private static double[] Gaps(int count)
    {
        var gaps = new double[count];
        Array.Fill(gaps, double.NaN);
        return gaps;
    }

    private HourlySeries Lengthened(HourlySeries series, IReadOnlyList<Station> stations)
    {
        var measured = stations.SelectMany(station => station.Measured.Values).Where(samples => samples.Length > 0);
        var first = 0;
        var end = series.Count;
        foreach (var samples in measured)
        {
            var last = keepsAllWeather ? samples[^1].Start : Instant.Min(samples[^1].Start, series.LoadEnd + Future);
            first = keepsAllWeather ? Math.Min(first, series.IndexOf(samples[0].Start)) : 0;
            end = Math.Max(end, series.IndexOf(last) + 1);
        }

        if (end - first == series.Count)
        {
            return series;
        }

        spend((long)(end - first - series.Count) * (1 + series.Inputs.Count));
        return series with
        {
            Start = series.TimeAt(first),
            Load = Padded(series.Load),
            Inputs = series.Inputs.ToDictionary(input => input.Key, input => Padded(input.Value)),
        };

        double[] Padded(double[] values)
        {
            var padded = Gaps(end - first);
            values.CopyTo(padded, -first);
            return padded;
        }
    }

    private double[] Column(string variable, Sample[] samples, HourlySeries series, Instant anyHour)
    {
        var key = (samples, series.Start, series.Step, series.Count);
        if (_columns.TryGetValue(key, out var column))
        {
            return column;
        }

        spend(series.Count);
        column = Gaps(series.Count);
        foreach (var (start, value) in Station.OnHours(variable, samples, anyHour))
        {
            var index = series.IndexOf(start);
            if (index >= 0 && index < column.Length)
            {
                column[index] = value;
            }
        }

        _columns.Add(key, column);
        return column;
    }

    private IssuedWeather[] Issued(Station station, Instant anyHour)
    {
        var key = (station, anyHour - Step.Hour.StartOf(anyHour, DateTimeZone.Utc));
        if (!_issued.TryGetValue(key, out var issued))
        {
            issued = [.. station.IssuedOnHours(anyHour)];
            _issued.Add(key, issued);
        }

        return issued;
    }
}
