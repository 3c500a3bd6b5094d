using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Hosting.Contracts;

/// <summary>Cuts a series into <see cref="V1.SeriesData"/> parts that a default stub can receive.</summary>
public static class SeriesParts
{
    private const int ValuesPerPart = 20_000;

    /// <summary>The length of an input's name that takes about as many bytes as one value.</summary>
    private const int NameLengthPerValue = 16;

    /// <summary>At least one part, each with the description. Gaps are sent with their load unset.</summary>
    public static IEnumerable<V1.SeriesData> ToParts(this LoadSeries series)
    {
        var description = series.Info.ToContract(SeriesInfoContract.ResolutionOf(series));
        var valuesPerRow = 1 + series.Inputs.Sum(input => 1 + (input.Key.Length / NameLengthPerValue));
        var rows = Math.Max(1, ValuesPerPart / valuesPerRow);
        for (var from = 0; from == 0 || from < series.Count; from += rows)
        {
            var part = new V1.SeriesData { Series = description };
            for (var i = from; i < Math.Min(from + rows, series.Count); i++)
            {
                if (series is AnnualSeries annual)
                {
                    part.Years.Add(YearAt(annual, i));
                }
                else
                {
                    part.Readings.Add(ReadingAt(series, i));
                }
            }

            yield return part;
        }

        foreach (var values in (series as HourlySeries)?.IssuedWeather.Chunk(ValuesPerPart) ?? [])
        {
            yield return new() { Series = description, WeatherForecasts = { ToContract(values) } };
        }
    }

    public static IEnumerable<V1.WeatherForecast> ToContract(IEnumerable<IssuedWeather> weather) =>
        weather
            .GroupBy(value => value.Issued)
            .Select(issue => new V1.WeatherForecast
            {
                IssueTime = issue.Key.ToContract(),
                Hours = { issue.GroupBy(value => value.Start).Select(ToReading) },
            });

    private static V1.Reading ToReading(IGrouping<Instant, IssuedWeather> hour)
    {
        var reading = new V1.Reading { StartTime = hour.Key.ToContract() };
        foreach (var value in hour)
        {
            reading.SetInput(value.Input, value.Value);
        }

        return reading;
    }

    private static V1.YearValue YearAt(AnnualSeries series, int index)
    {
        var year = new V1.YearValue { Year = series.FirstYear + index };
        ReportContract.IfKnown(series.Load[index], load => year.Load = load);
        foreach (var (name, column) in series.Inputs.Where(input => !double.IsNaN(input.Value[index])))
        {
            year.OtherInputs.Add(new V1.NamedValue { Name = name, Value = column[index] });
        }

        return year;
    }

    private static V1.Reading ReadingAt(LoadSeries series, int index)
    {
        var load = series.Load[index];

        var reading = double.IsNaN(load) ? new V1.Reading() : new V1.Reading { Load = load };
        if (series is DailySeries daily)
        {
            reading.StartTime = daily.Info.Zone.StartOf(daily.DateAt(index)).ToContract();
            reading.SetInput(InputNames.Temperature, daily.TemperatureCelsius[index]);
        }
        else if (series is HourlySeries hourly)
        {
            reading.StartTime = hourly.TimeAt(index).ToContract();
        }

        foreach (var (name, column) in series.Inputs)
        {
            reading.SetInput(name, column[index]);
        }

        return reading;
    }
}
