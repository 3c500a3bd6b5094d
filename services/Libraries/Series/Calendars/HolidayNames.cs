namespace Forecasting.Series.Calendars;

/// <summary>
/// Reads the names of substitute days, as in "Boxing Day (observed)", and later days, as in "Nowruz (day 2)".
/// </summary>
internal static class HolidayNames
{
    private const string ObservedSuffix = " (observed)";

    public static bool IsObserved(string name) => name.EndsWith(ObservedSuffix, StringComparison.Ordinal);

    /// <summary>The holiday that a substitute day or a feast's later day belongs to.</summary>
    public static string Feast(string name)
    {
        if (IsObserved(name))
        {
            return name[..^ObservedSuffix.Length];
        }

        var dayNumber = name.IndexOf(" (day ", StringComparison.Ordinal);
        return dayNumber > 0 ? name[..dayNumber] : name;
    }
}
