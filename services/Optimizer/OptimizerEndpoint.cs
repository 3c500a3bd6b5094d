using Forecasting.Optimizer.Searches;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Grpc.Core;

namespace Forecasting.Optimizer;

/// <summary>Runs one search per stream, and keeps nothing when the stream ends.</summary>
internal sealed class OptimizerEndpoint(Limits limits) : OptimizerService.OptimizerServiceBase
{
    public override async Task Minimize(
        IAsyncStreamReader<MinimizeRequest> requestStream,
        IServerStreamWriter<MinimizeResponse> responseStream,
        ServerCallContext context
    )
    {
        var cancellation = context.CancellationToken;
        var first = await requestStream.MoveNext(cancellation) ? requestStream.Current : null;
        if (first?.Start is not { } start)
        {
            throw new ForecastingException(Codes.StartExpected, "The first message of Minimize must be `start`.")
            {
                Field = "start",
            };
        }

        using var search = new SearchRun(start, limits);
        while (search.Ask() is { } generation)
        {
            if (generation.Index >= start.ReplayedGenerations)
            {
                await responseStream.WriteAsync(new() { Generation = generation }, cancellation);
            }

            var answer = await requestStream.MoveNext(cancellation) ? requestStream.Current : null;
            if (answer?.Costs is not { } costs)
            {
                var message =
                    $"Generation {generation.Index} must be answered with `costs`. To give up, cancel the call.";
                throw new ForecastingException(Codes.CostsExpected, message) { Field = "costs" };
            }

            search.Tell(costs);
        }

        await responseStream.WriteAsync(new() { Result = search.Outcome }, cancellation);
    }
}
