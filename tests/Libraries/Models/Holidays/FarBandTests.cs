using Forecasting.Testing.Reference;

namespace Forecasting.Models.Tests.Holidays;

public sealed class FarBandTests
{
    /// <summary>
    /// The band from p10 to p90 should hold 80%, and a season has only 30 to 80 holidays to show it on.
    /// </summary>
    [Fact]
    public void Months_ahead_the_bands_cover_real_holidays_in_every_season()
    {
        var seasons = FarHolidays.BySeason(yearsBack: 1);

        Assert.Equal(4, seasons.Count);
        Assert.All(seasons, season => Assert.InRange(season.Percent, 72, 88));
    }
}
