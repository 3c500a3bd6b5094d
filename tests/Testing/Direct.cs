using Forecasting.Diagnostics.Statistics;
using Forecasting.Models.Methods;
using Forecasting.Optimizer.Searches;
using Forecasting.Series.Problems;
using Forecasting.Trainer.Remote;
using Forecasting.V1;

namespace Forecasting.Testing;

/// <summary>The real optimizers and statistical tests, called without a stream or a server.</summary>
public static class Direct
{
    public static IOptimizer Optimizer { get; } = new DirectOptimizer();

    public static IStatistics Statistics { get; } = new DirectStatistics();

    /// <summary>
    /// A context for fitting a method, with settings written as <c>name=value</c>. Use <c>with</c> for the seed or the
    /// threads.
    /// </summary>
    public static FitContext Context(IMethod method, params string[] settings) =>
        new(
            new(
                method,
                settings
                    .Select(setting => setting.Split('=', 2))
                    .Select(parts => KeyValuePair.Create(parts[0], parts[1]))
            ),
            Optimizer,
            Statistics
        );

    private sealed class DirectOptimizer : IOptimizer
    {
        public SearchResult Minimize(Search search, Func<IReadOnlyList<double[]>, double[]> score)
        {
            var dialogue = new SearchDialogue(search, score);
            using var run = new SearchRun(dialogue.Start(), Limits.Default);
            while (run.Ask() is { } generation)
            {
                run.Tell(dialogue.Answer(generation));
            }

            return dialogue.Result(run.Outcome);
        }
    }

    private sealed class DirectStatistics : ContractStatistics
    {
        protected override RunTestsResponse Run(RunTestsRequest request) => TestRunner.Run(request);
    }
}
