using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Hosting.Contracts;

/// <summary>Reads and writes a reading's inputs by name, whether or not they have a field of their own.</summary>
public static class ReadingContract
{
    /// <summary>The load, or NaN for a gap.</summary>
    public static double LoadOrGap(this V1.Reading reading) => reading.HasLoad ? reading.Load : double.NaN;

    /// <summary>An input's value, or NaN when it is unset.</summary>
    public static double Input(this V1.Reading reading, string name)
    {
        switch (name)
        {
            case InputNames.Temperature when reading.HasTemperatureCelsius:
                return reading.TemperatureCelsius;
            case InputNames.Humidity when reading.HasHumidityPercent:
                return reading.HumidityPercent;
            case InputNames.Price when reading.HasPrice:
                return reading.Price;
            default:
                return Other(reading, name)?.Value ?? double.NaN;
        }
    }

    /// <summary>The inputs that are set.</summary>
    public static IEnumerable<(string Name, double Value)> Inputs(this V1.Reading reading)
    {
        if (reading.HasTemperatureCelsius)
        {
            yield return (InputNames.Temperature, reading.TemperatureCelsius);
        }

        if (reading.HasHumidityPercent)
        {
            yield return (InputNames.Humidity, reading.HumidityPercent);
        }

        if (reading.HasPrice)
        {
            yield return (InputNames.Price, reading.Price);
        }

        for (var i = 0; i < reading.OtherInputs.Count; i++)
        {
            yield return (reading.OtherInputs[i].Name, reading.OtherInputs[i].Value);
        }
    }

    /// <summary>Sets an input. NaN leaves the reading as it is.</summary>
    public static void SetInput(this V1.Reading reading, string name, double value)
    {
        switch (name)
        {
            case var _ when double.IsNaN(value):
                break;
            case InputNames.Temperature:
                reading.TemperatureCelsius = value;
                break;
            case InputNames.Humidity:
                reading.HumidityPercent = value;
                break;
            case InputNames.Price:
                reading.Price = value;
                break;
            case var _ when Other(reading, name) is { } other:
                other.Value = value;
                break;
            default:
                reading.OtherInputs.Add(new V1.NamedValue { Name = name, Value = value });
                break;
        }
    }

    /// <summary>Why a reading cannot be taken, or null when it can.</summary>
    /// <param name="reading">The reading.</param>
    /// <param name="list">The field that holds it, such as <c>readings</c>.</param>
    /// <param name="index">Its place there.</param>
    public static ForecastingException? Fault(this V1.Reading reading, string list, long index)
    {
        if (!reading.StartTime.IsValid() || reading.StartTime.Nanos != 0)
        {
            var field = $"{list}[{index}].start_time";
            return new(
                Codes.InvalidTime,
                $"{field} is unset, out of range or not a whole second. Send seconds since 1970, not milliseconds."
            )
            {
                Field = field,
            };
        }

        return FieldNotFinite(reading) is { } bad ? NotFinite($"{list}[{index}].{bad}") : null;
    }

    /// <summary>Why a year's value cannot be taken, or null when it can.</summary>
    public static ForecastingException? Fault(this V1.YearValue year, long index)
    {
        if (year.Year is < 1 or > TimeContract.LatestYear)
        {
            var field = $"years[{index}].year";
            return new(Codes.InvalidYear, $"{field} is {year.Year}. Give a year from 1 to {TimeContract.LatestYear}.")
            {
                Field = field,
            };
        }

        if (year.OtherInputs.Any(input => !double.IsFinite(input.Value)))
        {
            return NotFinite($"years[{index}].other_inputs");
        }

        return double.IsFinite(year.Load) ? null : NotFinite($"years[{index}].load");
    }

    private static string? FieldNotFinite(V1.Reading reading) =>
        reading switch
        {
            _ when !double.IsFinite(reading.Load) => "load",
            _ when !double.IsFinite(reading.TemperatureCelsius) => "temperature_celsius",
            _ when !double.IsFinite(reading.HumidityPercent) => "humidity_percent",
            _ when !double.IsFinite(reading.Price) => "price",
            { OtherInputs: [_, ..] others } when others.Any(input => !double.IsFinite(input.Value)) => "other_inputs",
            _ => null,
        };

    private static ForecastingException NotFinite(string field) =>
        new(Codes.NotFinite, $"{field} is NaN or infinite. Leave it unset to mark a gap.") { Field = field };

    private static V1.NamedValue? Other(V1.Reading reading, string name)
    {
        for (var i = 0; i < reading.OtherInputs.Count; i++)
        {
            if (reading.OtherInputs[i].Name == name)
            {
                return reading.OtherInputs[i];
            }
        }

        return null;
    }
}
