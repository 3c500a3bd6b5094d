using NodaTime;

namespace Forecasting.Models.Planning;

/// <summary>A place, in degrees north and east.</summary>
public readonly record struct Location(double Latitude, double Longitude)
{
    /// <summary>The sunlight on level ground under a clear sky, in W/m², by Haurwitz's model (1945).</summary>
    public double ClearSkyIrradiance(Instant time)
    {
        var height = SineOfSunElevation(time);
        return height > 0 ? 1098 * height * Math.Exp(-0.057 / height) : 0;
    }

    /// <summary>
    /// The sun's height, by Spencer's series (1971) for its declination and for the equation of time.
    /// </summary>
    public double SineOfSunElevation(Instant time)
    {
        var utc = time.InUtc();
        var hours = utc.TickOfDay / (double)NodaConstants.TicksPerHour;
        var yearAngle = Math.Tau * (utc.DayOfYear - 1 + ((hours - 12) / NodaConstants.HoursPerDay)) / 365;
        var (sine, cosine) = Math.SinCos(yearAngle);
        var (sine2, cosine2) = Math.SinCos(2 * yearAngle);
        var declination =
            0.006918 - (0.399912 * cosine) + (0.070257 * sine) - (0.006758 * cosine2) + (0.000907 * sine2);
        var equationOfTime =
            0.000075 + (0.001868 * cosine) - (0.032077 * sine) - (0.014615 * cosine2) - (0.040849 * sine2);

        var hourAngle =
            (Math.Tau * (hours - 12) / NodaConstants.HoursPerDay) + double.DegreesToRadians(Longitude) + equationOfTime;
        var latitude = double.DegreesToRadians(Latitude);
        return (Math.Sin(latitude) * Math.Sin(declination))
            + (Math.Cos(latitude) * Math.Cos(declination) * Math.Cos(hourAngle));
    }
}
