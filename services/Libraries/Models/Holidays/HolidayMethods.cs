using Forecasting.Models.Holidays.Auto;
using Forecasting.Models.Holidays.Fuzzy;
using Forecasting.Models.Holidays.Gefr;
using Forecasting.Models.Holidays.LastYear;

namespace Forecasting.Models.Holidays;

/// <summary>The holiday methods.</summary>
internal static class HolidayMethods
{
    public static IReadOnlyList<IHolidayMethod> All { get; } =
    [
        new HolidayAutoMethod(),
        new GefrMethod(),
        new FixedFuzzyMethod("fslr", "A fuzzy straight line in the peak of the working days before the holiday.", "X1"),
        new FixedFuzzyMethod(
            "fspr",
            "A fuzzy parabola in the peak of the working days before the holiday.",
            "X1+X1*X1"
        ),
        new FixedFuzzyMethod(
            "fmlr",
            "A fuzzy linear regression on the working days' peak and temperature, and the holiday's temperature.",
            "X1+X2+X3"
        ),
        new LastYearMethod(),
    ];
}
