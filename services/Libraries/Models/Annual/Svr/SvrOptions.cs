using Forecasting.Models.Kernels;
using Forecasting.Models.Methods;

namespace Forecasting.Models.Annual.Svr;

/// <summary>The search for an SVR. A setting that the caller fixes is a range of one value.</summary>
/// <param name="Algorithm">The optimizer.</param>
/// <param name="Population">The GA's individuals.</param>
/// <param name="Generations">
/// The GA's generations. Other optimizers get as many candidates as these two multiply to.
/// </param>
/// <param name="IsGaussian">Whether the third gene is γ, not a degree.</param>
/// <param name="Genes">C, ε and the kernel's parameter.</param>
internal sealed record SvrOptions(
    string Algorithm,
    int Population,
    int Generations,
    bool IsGaussian,
    SearchParameter[] Genes
)
{
    public static IReadOnlyList<Setting> Settings { get; } =
    [
        IOptimizer.Choice("ga"),
        new("population", "30", "The GA's individuals, from 4 to 1,000."),
        new(
            "generations",
            "40",
            "The GA's generations, from 1 to 10,000. Another optimizer scores population × generations candidates."
        ),
        new("kernel", "polynomial", "polynomial, or rbf for a Gaussian kernel."),
        new("c", "auto", "The cost of an error, from 0.001 to 10,000; auto searches 0.1 to 100."),
        new(
            "epsilon",
            "auto",
            "The error that is free, as a share of the series' range, up to 1; auto searches 0.0001 to 0.01."
        ),
        new("degree", "auto", "The polynomial kernel's degree, from 1 to 5; auto searches 1 to 3."),
        new("gamma", "auto", "The Gaussian kernel's γ, from 0.0001 to 1,000; auto searches 0.01 to 10."),
    ];

    public static SvrOptions Read(MethodSettings settings)
    {
        SearchParameter Gene(string name, double low, double high, double least, double most) =>
            settings.IsAuto(name)
                ? new(low, high, ParameterKind.Logarithmic)
                : new(settings.Real(name, least, most), settings.Real(name, least, most));

        var gaussian = settings.Choice("kernel", "polynomial", "rbf") == "rbf";
        var unused = gaussian ? "degree" : "gamma";
        if (!settings.IsAuto(unused))
        {
            throw settings.Invalid(unused, $"It needs kernel={(gaussian ? "polynomial" : "rbf")}.");
        }

        var shape =
            gaussian ? Gene("gamma", 0.01, 10, 1e-4, 1e3)
            : settings.IsAuto("degree") ? new(1, 3, ParameterKind.Whole)
            : new(settings.Whole("degree", 1, 5), settings.Whole("degree", 1, 5));
        return new(
            settings.Choice("optimizer", IOptimizer.Algorithms),
            settings.Whole("population", 4, 1_000),
            settings.Whole("generations", 1, 10_000),
            gaussian,
            [Gene("c", 0.1, 100, 1e-3, 1e4), Gene("epsilon", 1e-4, 1e-2, 0, 1), shape]
        );
    }

    public Search Search(int fewestLags, int mostLags, int seed)
    {
        var search = new Search(Algorithm, [.. Genes, new(fewestLags, mostLags, ParameterKind.Whole)], seed);
        return search.Parameters.All(gene => gene.Low == gene.High) ? search with { Budget = 1 }
            : Algorithm == "ga" ? search with { Population = Population, Iterations = Generations }
            : search with { Budget = Population * Generations };
    }

    public SvrChoice Decode(double[] genes) =>
        new(
            genes[0],
            genes[1],
            IsGaussian ? Kernel.Gaussian(genes[2]) : Kernel.Polynomial((int)genes[2]),
            (int)genes[3]
        );
}
