using Forecasting.Models.Methods;
using Forecasting.V1;
using Grpc.Core;
using Polly;

namespace Forecasting.Trainer.Remote;

/// <summary>
/// Runs a fit's searches in Optimizer, blocking the fit's thread. A retry replays the costs, so nothing is scored
/// twice.
/// </summary>
internal sealed class RemoteOptimizer(
    OptimizerService.OptimizerServiceClient client,
    ResiliencePipeline pipeline,
    CallOptions options
) : IOptimizer
{
    public SearchResult Minimize(Search search, Func<IReadOnlyList<double[]>, double[]> score)
    {
        var dialogue = new SearchDialogue(search, score);
        return pipeline.Execute(_ => Attempt(dialogue), options.CancellationToken);
    }

    private SearchResult Attempt(SearchDialogue dialogue)
    {
        using var call = client.Minimize(options);
        try
        {
            Send(call, new() { Start = dialogue.Start() });
            foreach (var answer in dialogue.Answers)
            {
                Send(call, new() { Costs = answer });
            }

            SearchOutcome? outcome = null;
            while (call.ResponseStream.MoveNext().GetAwaiter().GetResult())
            {
                outcome = call.ResponseStream.Current.Result;
                if (call.ResponseStream.Current.Generation is { } generation)
                {
                    Send(call, new() { Costs = dialogue.Answer(generation) });
                }
            }

            return dialogue.Result(outcome ?? throw Lost(null));
        }
        catch (RpcException error) when (IsBrokenConnection(error))
        {
            throw Lost(error);
        }
    }

    private static void Send(AsyncDuplexStreamingCall<MinimizeRequest, MinimizeResponse> call, MinimizeRequest request)
    {
        try
        {
            call.RequestStream.WriteAsync(request).GetAwaiter().GetResult();
        }
        catch (Exception error)
            when (error is RpcException or IOException or InvalidOperationException or OperationCanceledException)
        {
            // A write only knows that the call is over. The responses know why.
            while (call.ResponseStream.MoveNext().GetAwaiter().GetResult()) { }

            throw Lost(error);
        }
    }

    /// <summary>
    /// A server that dies or shuts down in mid-stream shows up under several codes, depending on what the stream was
    /// doing.
    /// </summary>
    private bool IsBrokenConnection(RpcException error) =>
        error.StatusCode is StatusCode.Internal or StatusCode.Cancelled or StatusCode.Aborted
        && !options.CancellationToken.IsCancellationRequested
        && error.Status.DebugException is not null;

    private static RpcException Lost(Exception? cause) =>
        new(new Status(StatusCode.Unavailable, "The stream to Optimizer ended before the search did.", cause));
}
