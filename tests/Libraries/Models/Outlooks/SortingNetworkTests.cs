using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Numerics;

namespace Forecasting.Models.Tests.Outlooks;

public sealed class SortingNetworkTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(21)]
    [InlineData(64)]
    [InlineData(500)]
    public void Every_hour_ends_as_an_ordinary_sort_leaves_it(int count)
    {
        var random = new Random(count);
        var profiles = new Profile[count];
        foreach (ref var value in Profile.Flat(profiles.AsSpan()))
        {
            value = random.Next(-50, 50);
        }

        var expected = Enumerable.Range(0, Profile.Hours).Select(hour => Column(hour).Order().ToList()).ToList();
        new SortingNetwork(count).Sort(profiles);

        Assert.Equal(expected, Enumerable.Range(0, Profile.Hours).Select(Column));

        List<float> Column(int hour) => [.. profiles.Select(profile => profile[hour])];
    }
}
