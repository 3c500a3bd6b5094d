using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Optimizer.Searches;

/// <summary>Maps the unit cube, in which every algorithm works, to the caller's parameters.</summary>
internal sealed class SearchSpace
{
    private const double LargestBound = 1e150;

    private readonly Func<double, double>[] _decoders;

    public SearchSpace(SearchStart start, Limits limits)
    {
        if (start.Parameters.Count > limits.OptimizerDimensions)
        {
            throw Limits.Exceeded(
                nameof(Limits.OptimizerDimensions),
                limits.OptimizerDimensions,
                $"The search has {start.Parameters.Count:N0} parameters"
            );
        }

        _decoders =
            start.Parameters.Count > 0
                ? [.. start.Parameters.Select((parameter, index) => Decoder(parameter, index, start.Unbounded))]
                : throw Invalid("parameters", "A search needs at least one parameter.");
    }

    public static ForecastingException Invalid(string field, string message) =>
        new(Codes.InvalidSearch, message) { Field = $"start.{field}" };

    public SearchCandidate Decode(double[] point)
    {
        var candidate = new SearchCandidate { Values = { Capacity = point.Length } };
        for (var i = 0; i < point.Length; i++)
        {
            candidate.Values.Add(_decoders[i](point[i]));
        }

        return candidate;
    }

    private static Func<double, double> Decoder(SearchDimension parameter, int index, bool unbounded)
    {
        var range = parameter.Real ?? parameter.Whole ?? parameter.LogScaled;
        var low = range?.Low ?? 0;
        var high = range?.High ?? (parameter.Categorical?.Names.Count ?? 0) - 1;
        var problem = parameter switch
        {
            { DomainCase: SearchDimension.DomainOneofCase.None } => "needs a range or a list of choices",
            { Categorical.Names.Count: 0 } => "needs at least one choice",
            _ when !(low <= high && low >= -LargestBound && high <= LargestBound) =>
                $"needs low <= high, both within ±{LargestBound}",
            { Whole: not null } when !double.IsInteger(low) || !double.IsInteger(high) =>
                "is whole, so both its ends must be",
            { LogScaled: not null } when low <= 0 => "is log-scaled, so both its ends must be positive",
            _ => null,
        };
        if (problem is not null)
        {
            throw Invalid(
                $"parameters[{index}]",
                $"The parameter {(parameter.Name.Length > 0 ? $"'{parameter.Name}'" : index)} {problem}."
            );
        }

        var least = unbounded ? double.MinValue : low;
        var most = unbounded ? double.MaxValue : high;
        return parameter.DomainCase switch
        {
            SearchDimension.DomainOneofCase.Real => unit => Math.Clamp(low + (unit * (high - low)), least, most),
            SearchDimension.DomainOneofCase.LogScaled => unit =>
                Math.Clamp(Math.Exp(double.Lerp(Math.Log(low), Math.Log(high), unit)), least, most),

            // The gene spans [low, high + 1), so that each whole number has an equal share.
            _ => unit => Math.Clamp(Math.Floor(low + (unit * (high + 1 - low))), low, high),
        };
    }
}
