using Forecasting.Models.Weather;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>A source's weather as a model sees it, with each variable blended from its stations.</summary>
internal readonly struct BlendedWeather(StationMix stations, IHourlySource source)
{
    /// <summary>A measured value, or one given for a future hour without an issue time, or NaN.</summary>
    public double Given(string variable, Instant start) =>
        stations.Blend(variable, (source, start), static (input, at) => at.source.Input(input, at.start));

    /// <summary>
    /// The newest value issued by a time, and how long before its hour that was. Null if there is none.
    /// </summary>
    public (double Value, Duration Lead)? Issued(string variable, Instant start, Instant asOf)
    {
        var archive = source.Issued;
        if (archive.IsEmpty)
        {
            return null;
        }

        var value = stations.Blend(variable, (archive, start, asOf), static (input, at) =>
            at.archive.Find(input, at.start, at.asOf)
        );
        if (double.IsNaN(value))
        {
            return null;
        }

        var newest = Instant.MinValue;
        foreach (var input in stations.InputsOf(variable))
        {
            newest = Instant.Max(newest, archive.IssueOf(input, start, asOf));
        }

        return (value, start - newest);
    }

    /// <summary>Whether what was given may stand in where no forecast had been issued by an origin.</summary>
    public bool MayStandIn(string variable, Instant start, Instant origin)
    {
        if (source.Issued.IsEmpty)
        {
            return true;
        }

        foreach (var input in stations.InputsOf(variable))
        {
            if (!source.MayStandIn(input, start, origin))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Lets the forecasts' errors learn from an hour that has been measured.</summary>
    public void Teach(ForecastErrors errors, CalibratedModel model, ZonedDateTime hour)
    {
        if (model.CorrectsWeather && !source.Issued.IsEmpty)
        {
            foreach (var normal in model.Normals)
            {
                Teach(errors, normal, hour);
            }
        }
    }

    private void Teach(ForecastErrors errors, NormalWeather normal, ZonedDateTime hour)
    {
        var start = hour.ToInstant();
        var measured = Given(normal.Input, start);
        if (!double.IsFinite(measured) || !normal.IsPossible(measured))
        {
            return;
        }

        foreach (var shortest in ForecastErrors.BandStarts)
        {
            if (
                Issued(normal.Input, start, start - shortest) is var (value, lead)
                && ForecastErrors.BandOf(lead) == ForecastErrors.BandOf(shortest)
            )
            {
                errors.Learn(normal.Input, normal.Describe(value, lead, hour.Date, hour.Hour), measured);
            }
        }
    }
}
