using Forecasting.Models.Annual;
using Forecasting.Models.Holidays.Occurrences;

namespace Forecasting.Models.Holidays.Fuzzy;

/// <summary>
/// A holiday's latest occurrences as rows for a regression, each input mapped so that its centres span [1, 2].
/// </summary>
internal sealed class FuzzyTable
{
    /// <summary>The rows that a regression must have beyond one for each term.</summary>
    private const int SpareRows = 3;

    private readonly (double Least, double Range)[] _scales;
    private readonly Triangle[][] _rows;
    private readonly Triangle[] _peaks;

    public FuzzyTable(IReadOnlyList<Occurrence> past, int depth)
    {
        // Occurrences without temperature are left out if enough others have it; if not, temperature is.
        var complete = past.Where(occurrence => occurrence.Inputs.All(input => input.IsKnown)).ToList();
        var used = (
            complete.Count > SpareRows
                ? complete
                : past.Where(occurrence => occurrence.Inputs[Occurrence.RecentPeak].IsKnown)
        )
            .TakeLast(depth)
            .ToList();
        _scales =
        [
            .. Occurrence
                .InputNames.Select(
                    (_, input) => used.Select(occurrence => occurrence.Inputs[input].Centre).DefaultIfEmpty()
                )
                .Select(centres => (centres.Min(), centres.Max() - centres.Min())),
        ];
        _rows = [.. used.Select(occurrence => Scale(occurrence.Inputs))];
        _peaks = [.. used.Select(occurrence => new Triangle(occurrence.Peak))];
        Inputs = [.. Enumerable.Range(0, _scales.Length).Where(input => _scales[input].Range > 0)];
    }

    /// <summary>The inputs that are known in every row, and vary.</summary>
    public IReadOnlyList<int> Inputs { get; }

    public bool Suffices => _rows.Length > SpareRows;

    public double MeanPeakSize => _peaks.Average(peak => Math.Abs(peak.Centre));

    /// <summary>Returns null when the rows cannot bear the terms.</summary>
    public FuzzyRegression? Fit(Structure structure) =>
        Suffices
        && structure.Terms.Count <= _rows.Length - SpareRows
        && structure.Terms.All(term => term.All(Inputs.Contains))
            ? FuzzyRegression.Fit(structure, _rows, _peaks)
            : null;

    public PeakEstimate? Estimate(Structure structure, Triangle[] inputs)
    {
        if (Fit(structure) is not { } fit)
        {
            return null;
        }

        var scaled = Scale(inputs);
        var (low, _, high) = fit.Predict(scaled);
        int[] used = [.. structure.Terms.SelectMany(term => term).Distinct().Order()];
        return new((low + high) / 2, Formula(fit, used))
        {
            Fuzzy = (low, high),
            Inputs = used,
            Extrapolated = [.. used.Where(input => scaled[input].Centre is < 0 or > 3)],
        };
    }

    private static string Factors(int[] term) =>
        string.Concat(
            term.CountBy(input => input)
                .Select(factor =>
                    $"·{Occurrence.InputNames[factor.Key]}" + (factor.Value > 1 ? $"^{factor.Value}" : "")
                )
        );

    private Triangle[] Scale(Triangle[] inputs) =>
        [
            .. inputs.Zip(_scales, (input, scale) =>
                new Triangle(1 + ((input.Centre - scale.Least) / scale.Range), input.Spread / scale.Range)
            ),
        ];

    private string Formula(FuzzyRegression fit, int[] used) =>
        $"peak = {Notation.Show(fit.Coefficients[0] + fit.Delta[1])}"
        + string.Concat(fit.Structure.Terms.Select((term, j) => Notation.Term(fit.Coefficients[j + 1], Factors(term))))
        + string.Concat(
            used.Select(
                (input, k) =>
                    $"{(k == 0 ? "; 1 to 2 stands for" : ",")} {Occurrence.InputNames[input]} "
                    + $"{Notation.Show(_scales[input].Least)} to "
                    + $"{Notation.Show(_scales[input].Least + _scales[input].Range)}"
            )
        );
}
