using System.Globalization;
using Forecasting.Models.Kernels;
using MathNet.Numerics.Distributions;

namespace Forecasting.Benchmarks.Annual;

/// <summary>
/// The SMO solver, its kernel matrix included, against libsvm on the same synthetic rows and at the same tolerance.
/// </summary>
internal sealed class SmoSpeedBenchmark : IBenchmark
{
    private const int Features = 12;
    private const double Epsilon = 0.01;

    /// <summary>
    /// It calls the binding under scikit-learn's SVR, whose checks of the input would outweigh a small fit.
    /// </summary>
    private const string Python = """
        import sys, time, numpy
        from sklearn.svm import _libsvm
        table = numpy.loadtxt(sys.argv[1], delimiter=",")
        x, y = table[:, 1:].copy(), table[:, 0].copy()
        c, gamma, epsilon, tolerance, repeats = map(float, sys.argv[2:])
        _libsvm.set_verbosity_wrap(0)
        began = time.process_time()
        for _ in range(int(repeats)):
            model = _libsvm.fit(x, y, svm_type=3, kernel="rbf", C=c, gamma=gamma, epsilon=epsilon,
                                tol=tolerance, cache_size=200)
        print(1000 * (time.process_time() - began) / repeats, model[4][0])
        """;

    /// <summary>
    /// The hourly methods' settings, and a narrower kernel that makes most rows free support vectors.
    /// </summary>
    private static readonly (double C, double Gamma)[] Settings = [(100, 0.01 / Features), (10, 1.0 / Features)];

    public string Name => "smo-speed";

    public async Task Run()
    {
        var lines = new List<string[]>();
        foreach (var (count, repeats) in ((int, int)[])[(50, 3_000), (2_000, 3)])
        {
            foreach (var (c, gamma) in Settings)
            {
                lines.Add(await Compare(count, c, gamma, repeats));
            }
        }

        Markdown.Table(
            [
                "Rows",
                "C",
                "γ",
                "Ours, CPU ms",
                "libsvm, CPU ms",
                "Ours as a share (goal: at most 1)",
                "Difference in b",
            ],
            lines
        );
    }

    private static async Task<string[]> Compare(int count, double c, double gamma, int repeats)
    {
        var random = new Random(count);
        var rows = Enumerable
            .Range(0, count)
            .Select(_ => Normal.Samples(random, 0, 1).Take(Features).ToArray())
            .ToList();
        var targets = rows.Select(x =>
                (0.7 * x[0]) + (0.5 * Math.Sin(x[1])) + (0.2 * x[2] * x[3]) + Normal.Sample(random, 0, 0.1)
            )
            .ToArray();
        double bias = 0;
        double Ours() =>
            Peers
                .CpuTime(() =>
                {
                    for (var repeat = 0; repeat < repeats; repeat++)
                    {
                        bias = SmoSolver
                            .Solve(Kernel.Gaussian(gamma).Matrix(rows), targets, KernelLoss.Svr(c, Epsilon))
                            .Bias;
                    }
                })
                .TotalMilliseconds / repeats;

        Ours();
        var ours = Ours();
        var file = Path.GetTempFileName();
        try
        {
            await File.WriteAllLinesAsync(file, rows.Select((row, i) => string.Join(',', row.Prepend(targets[i]))));
            var output = await Peers.Python(
                "-c",
                Python,
                file,
                $"{c}",
                $"{gamma}",
                $"{Epsilon}",
                $"{SmoSolver.DefaultTolerance}",
                $"{repeats}"
            );
            string[] peer = output
                ?.Split(' ')
                .Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))
                .ToArray()
                is [var theirs, var theirBias]
                ? [$"{theirs:F2}", $"{ours / theirs:F2}", $"{Math.Abs(bias - theirBias):0.0e0}"]
                : ["", "", ""];
            return [$"{count}", $"{c}", $"{gamma:G2}", $"{ours:F2}", .. peer];
        }
        finally
        {
            File.Delete(file);
        }
    }
}
