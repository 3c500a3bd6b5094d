namespace Forecasting.Series.Calendars;

/// <summary>How the days that hang on a holiday are named.</summary>
internal static class HolidayNames
{
    private const string ObservedSuffix = " (observed)";

    public static string Observed(string name) => name + ObservedSuffix;

    public static bool IsObserved(string name) => name.EndsWith(ObservedSuffix, StringComparison.Ordinal);

    /// <summary>The name of a feast's day, counted from 1.</summary>
    public static string Day(string feast, int day) => day == 1 ? feast : $"{feast} (day {day})";

    /// <summary>The holiday that a substitute day or a feast's later day belongs to.</summary>
    public static string Feast(string name) =>
        IsObserved(name) ? name[..^ObservedSuffix.Length]
        : name.IndexOf(" (day ", StringComparison.Ordinal) is > 0 and var at ? name[..at]
        : name;
}
