using Forecasting.Models.Annual;
using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using Google.Protobuf;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.GaMlp;

/// <summary>
/// The network of the Khorasan paper, whose weights a genetic algorithm evolves. One network serves all hours.
/// </summary>
internal sealed class GaMlpMethod : IHourlyMethod
{
    private const int RefinementSteps = 300;
    private const int LagDays = 8;

    /// <summary>The paper's shares. The genes' range is 1, so the mutation's scale is in their own unit.</summary>
    private static readonly OnePointBreeding s_breeding = new(
        EliteShare: 0.1,
        MutationShare: 0.2,
        GeneMutationProbability: 0.05,
        MutationScale: 0.2
    );

    public string Name => "ga-mlp";

    public string Summary =>
        "A neural network on the last week's load and the day's temperatures, trained by a genetic algorithm.";

    public IReadOnlyList<Setting> Settings { get; } =
    [
        TrainingRows.Days,
        IOptimizer.Choice("ga"),
        new("population", "100", "The networks in a generation, from 10 to 1000."),
        new(
            "generations",
            "200",
            "The generations, from 1 to 10000. Another optimizer scores population × generations networks."
        ),
        new("refine", "false", "Whether L-BFGS goes on from the best network: true or false."),
        MlpInputs.PeriodCode,
    ];

    public int RefitDays => 7;

    /// <summary>A whole year shows which half of it has the high load.</summary>
    public int TrainingDays(MethodSettings settings) => Math.Max(366, TrainingRows.DaysOf(settings) + LagDays);

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var settings = context.Settings;
        var window = HourlyWindow.Of(history);
        var population = settings.Whole("population", 10, 1000);
        var generations = settings.Whole("generations", 1, 10_000);
        var refines = settings.Flag("refine");
        var algorithm = settings.Choice("optimizer", IOptimizer.Algorithms);
        var hours = TrainingRows.LastDays(window, TrainingRows.DaysOf(settings));
        var hasColumn = history.Inputs.TryGetValue(InputNames.Temperature, out var temperature);
        var inputs = new SavedMlpInputs
        {
            HasTemperature = hasColumn && hours.Count(t => double.IsFinite(temperature![t])) > hours.Length / 2,
            PeriodCodes = { MlpInputs.ReadCodes(settings) },
            FirstHighMonth = MlpInputs.FirstHighMonth(window),
        };
        var table = TrainingRows.Of(window, hours, t => MlpInputs.Row(inputs, window, t, standInWeeks: 0));
        if (table.Rows.Length < (TrainingRows.FewestDays * HoursPerDay) - 1)
        {
            throw TrainingRows.TooFew(
                Name,
                $"only {table.Rows.Length} hours have all their lags",
                TrainingRows.FewestDays + LagDays
            );
        }

        var scaling = Scaling.Unit(table);
        var scaled = scaling.Apply(table);
        var scored = 0;
        var scorer = new PopulationScorer(scaled);
        var genes = Enumerable.Repeat(new SearchParameter(-0.5, 0.5), Perceptron.WeightCount(table.Rows[0].Length));
        var search = new Search(algorithm, [.. genes], context.Seed) { Unbounded = true };
        search =
            algorithm == "ga"
                ? search with
                {
                    Population = population,
                    Iterations = generations,
                    Breeding = s_breeding,
                }
                : search with
                {
                    Budget = population * generations,
                };
        var result = context.Optimizer.Minimize(search, networks =>
        {
            scored += networks.Count;
            context.Progress(scored / (population * (generations + 1.0)));
            return scorer.Score(networks, context.Parallel);
        });
        var weights = result.Best
            ?? throw new ForecastingException(
                Codes.FitFailed,
                $"No network of {Name} has a finite error. Check the load for absurd values, or use another method."
            );
        var error = refines ? Perceptron.Refine(weights, scaled, RefinementSteps, context.Cancellation) : result.Cost;
        return new(
            new Model(
                new()
                {
                    Inputs = inputs,
                    Scaling = scaling.Saved,
                    Weights = { weights },
                }
            ),
            new()
            {
                Formula =
                    $"L(t) = c + Σ v·sigmoid(w·x + b) over {Perceptron.Units} units, x = 23 lags of the load"
                    + (inputs.HasTemperature ? ", the day's highest and lowest temperature" : "")
                    + (inputs.PeriodCodes.Count > 0 ? ", the period code" : ""),
                Parameters =
                [
                    ("weights", $"{weights.Length}"),
                    ("search", Notation.Account(algorithm, result)),
                    ("scaled mse", Notation.Show(error)),
                ],
                InSample = Accuracy.Of(
                    table.Targets.Zip(scaled.Rows, (actual, row) =>
                        (actual, scaling.Load(Perceptron.Predict(weights, row)))
                    )
                ),
                Convergence = result.Convergence,
                Findings =
                    hasColumn && !inputs.HasTemperature ? [TrainingRows.Dropped(Name, InputNames.Temperature)] : [],
            }
        );
    }

    public IModel Load(int formatVersion, ReadOnlySpan<byte> saved) => new Model(SavedGaMlp.Parser.ParseFrom(saved));

    private sealed class Model(SavedGaMlp saved) : IHourlyModel
    {
        private readonly double[] _weights = [.. saved.Weights];
        private readonly Scaling _scaling = new(saved.Scaling);

        public int HistoryHours => MlpInputs.LongestLag + (Features.StandInWeeks * HoursPerWeek) + 1;

        public IReadOnlyList<string> Inputs { get; } = saved.Inputs.HasTemperature ? [InputNames.Temperature] : [];

        public byte[] Save() => saved.ToByteArray();

        public void Forecast(ReadOnlySpan<double> state, HourlyWindow window)
        {
            for (var t = window.Origin; t < window.Count; t++)
            {
                window.Load[t] = _scaling.Load(
                    Perceptron.Predict(
                        _weights,
                        _scaling.Features(MlpInputs.Row(saved.Inputs, window, t, Features.StandInWeeks))
                    )
                );
            }
        }
    }
}
