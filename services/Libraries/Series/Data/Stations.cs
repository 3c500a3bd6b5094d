namespace Forecasting.Series.Data;

/// <summary>Joins weather stations to series. A station is a series whose id is its name.</summary>
public static class Stations
{
    /// <summary>
    /// The series with each station's variables as inputs, lengthened to hold them. A column that already lies on the
    /// series' steps is shared, and not copied.
    /// </summary>
    /// <param name="series">The series.</param>
    /// <param name="stations">Stations at the series' own step. Their load is not read.</param>
    public static HourlySeries WithStations(this HourlySeries series, IReadOnlyList<HourlySeries> stations)
    {
        var all = stations.Where(station => station.Count > 0).Prepend(series).ToList();
        var first = all.Min(FirstIndex);
        var count = all.Max(source => FirstIndex(source) + source.Count) - first;
        var inputs = series.Inputs.ToDictionary(input => input.Key, input => Placed(input.Value, series));
        foreach (var station in stations)
        {
            foreach (var (variable, values) in station.Inputs.Where(input => input.Value.Any(double.IsFinite)))
            {
                inputs[InputNames.At(variable, station.Info.Id)] = Placed(values, station);
            }
        }

        return series with
        {
            Start = series.TimeAt(first),
            Load = Placed(series.Load, series),
            Inputs = inputs,
            IssuedWeather = [.. series.IssuedWeather, .. stations.SelectMany(IssuedAt)],
        };

        int FirstIndex(HourlySeries source) => series.IndexOf(source.Start);

        double[] Placed(double[] values, HourlySeries source)
        {
            if (values.Length == count)
            {
                return values;
            }

            var placed = new double[count];
            Array.Fill(placed, double.NaN);
            values.CopyTo(placed, FirstIndex(source) - first);
            return placed;
        }
    }

    private static IEnumerable<IssuedWeather> IssuedAt(HourlySeries station)
    {
        var variables = station.IssuedWeather.Select(value => value.Input).Distinct();
        var names = variables.ToDictionary(variable => variable, variable => InputNames.At(variable, station.Info.Id));
        return station.IssuedWeather.Select(value => value with { Input = names[value.Input] });
    }
}
