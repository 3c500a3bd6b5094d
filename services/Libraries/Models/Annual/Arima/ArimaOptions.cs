using Forecasting.Models.Methods;

namespace Forecasting.Models.Annual.Arima;

/// <summary>The settings of <c>arima</c>, which the hybrid shares.</summary>
/// <param name="Order">Null to have it chosen.</param>
/// <param name="Drift">Null to have it chosen.</param>
/// <param name="Conditional">Whether to fit by conditional sum of squares.</param>
internal sealed record ArimaOptions(ArimaOrder? Order, bool? Drift, bool Conditional)
{
    private const int MostTerms = 10;

    /// <summary>
    /// Twice differenced, six years leave four values: the fewest on which AICc can weigh one coefficient.
    /// </summary>
    private const int FewestYearsToChoose = 6;

    public static IReadOnlyList<Setting> Settings { get; } =
    [
        new("order", "auto", "The ARIMA order as p,d,q, or auto for KPSS and the lowest AICc."),
        new(
            "drift",
            "auto",
            "Whether the differenced series has a mean: true, false, or auto for the lowest AICc. Never when d is 2."
        ),
        new("fit", "ml", "ml for the exact likelihood, or css for the conditional sum of squares."),
    ];

    public int YearsNeeded =>
        Order is { } order
            ? order.D + order.Coefficients + (Drift == true ? 1 : 0) + (Conditional ? order.P : 0) + 3
            : FewestYearsToChoose;

    public static ArimaOptions Read(MethodSettings settings)
    {
        var text = settings.Text("order");
        ArimaOrder? order = text.Trim('(', ')')
            .Split(',')
            .Select(part => int.TryParse(part, out var number) ? number : -1)
            .ToArray() switch
        {
            [>= 0 and <= MostTerms and var p, >= 0 and <= 2 and var d, >= 0 and <= MostTerms and var q] => new(
                p,
                d,
                q,
                HasDrift: false
            ),
            _ when settings.IsAuto("order") => null,
            _ => throw settings.Invalid(
                "order",
                $"Give auto, or p,d,q such as 1,2,0, with p and q at most {MostTerms} and d at most 2."
            ),
        };
        bool? drift = settings.Choice("drift", "auto", "true", "false") == "auto" ? null : settings.Flag("drift");
        return drift == true && order?.D == 2
            ? throw settings.Invalid("drift", "A twice differenced series takes no drift.")
            : new(order, drift, settings.Choice("fit", "ml", "css") == "css");
    }
}
