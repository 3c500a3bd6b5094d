namespace Forecasting.Models;

/// <summary>The holiday methods.</summary>
public static class HolidayMethods
{
    public static IReadOnlyList<IHolidayMethod> All { get; } = [];
}
