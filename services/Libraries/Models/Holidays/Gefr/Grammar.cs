using Forecasting.Models.Holidays.Fuzzy;

namespace Forecasting.Models.Holidays.Gefr;

/// <summary>The grammar of Li et al. (2024), which reads genes in [0, 1] as inputs and operators in turn.</summary>
/// <remarks>
/// The paper's first rule divides by the number of genes plus one; its worked example needs the number of inputs plus
/// one.
/// </remarks>
internal static class Grammar
{
    public const int Genes = 9;

    public static Structure Decode(ReadOnlySpan<double> genes, IReadOnlyList<int> inputs)
    {
        List<List<int>> terms =
        [
            [],
        ];
        for (var i = 0; i < genes.Length; i++)
        {
            // An operator's lower half is a plus, which starts a term. An input's first choice is none.
            var isOperator = i % 2 == 1;
            var choice = (int)Math.Ceiling(genes[i] * (inputs.Count + 1)) - 1;
            if (isOperator && genes[i] <= 0.5)
            {
                terms.Add([]);
            }
            else if (!isOperator && choice > 0)
            {
                terms[^1].Add(inputs[choice - 1]);
            }
        }

        return new(terms);
    }
}
