using Forecasting.Models.Methods;
using Forecasting.Testing;
using Forecasting.Testing.Reference;
using Forecasting.V1;
using Google.Rpc;
using Grpc.Core;

namespace Forecasting.Optimizer.Tests;

public sealed class MinimizeStreamTests
{
    public static TheoryData<string> Algorithms => [.. IOptimizer.Algorithms];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory, MemberData(nameof(Algorithms))]
    public async Task Losing_the_server_twice_changes_nothing_and_scores_nothing_twice(string algorithm)
    {
        await using var server = await HostedOptimizer.StartAsync();
        var search = StandardFunction.Rosenbrock.Search(algorithm, dimensions: 3, budget: 600, seed: 5);
        var expected = Direct.Optimizer.Minimize(search, StandardFunction.Rosenbrock.Score);
        var generations = 0;
        var scored = 0;

        var result = await OnItsOwnThread(() =>
            server
                .Remote(Cancellation)
                .Minimize(search, candidates =>
                {
                    scored += candidates.Count;
                    if (++generations is 3 or 8)
                    {
                        server.RestartAsync().GetAwaiter().GetResult();
                    }

                    return StandardFunction.Rosenbrock.Score(candidates);
                })
        );

        Assert.Equal(expected.Best, result.Best);
        Assert.Equal(expected.Convergence, result.Convergence);
        Assert.Equal(600, scored);
    }

    [Fact]
    public async Task A_replay_under_another_seed_is_caught()
    {
        await using var server = await HostedOptimizer.StartAsync();
        var start = new SearchStart
        {
            Parameters = { new SearchDimension { Real = new() { High = 1 } } },
            Population = 4,
        };
        using var first = server.Client.Minimize(cancellationToken: Cancellation);
        await first.RequestStream.WriteAsync(new() { Start = start }, Cancellation);
        await first.ResponseStream.MoveNext(Cancellation);

        using var second = server.Client.Minimize(cancellationToken: Cancellation);
        await second.RequestStream.WriteAsync(
            new()
            {
                Start = new(start) { Seed = 1, ReplayedGenerations = 1 },
            },
            Cancellation
        );
        await second.RequestStream.WriteAsync(
            new()
            {
                Costs = new()
                {
                    Costs = { 1, 2, 3, 4 },
                    CandidatesHash = first.ResponseStream.Current.Generation.CandidatesHash,
                },
            },
            Cancellation
        );

        Assert.Equal(
            "REPLAY_MISMATCH",
            ReasonOf(await Assert.ThrowsAsync<RpcException>(() => second.ResponseStream.MoveNext(Cancellation)))
        );
    }

    [Fact]
    public async Task A_refusal_reaches_the_caller_with_its_reason()
    {
        await using var server = await HostedOptimizer.StartAsync();
        var search = StandardFunction.Sphere.Search("cukoo", 2, 100, 0);

        var error = await Assert.ThrowsAsync<RpcException>(() =>
            OnItsOwnThread(() => server.Remote(Cancellation).Minimize(search, StandardFunction.Sphere.Score))
        );

        Assert.Equal((StatusCode.InvalidArgument, "INVALID_SEARCH"), (error.StatusCode, ReasonOf(error)));
        Assert.Contains("'cuckoo'", error.Status.Detail);
    }

    [Fact]
    public async Task Cancelling_stops_the_search_at_once_and_leaves_the_service_usable()
    {
        await using var server = await HostedOptimizer.StartAsync();
        using var stop = new CancellationTokenSource();
        var search = StandardFunction.Sphere.Search("ga", 2, 1_000, 0);
        var generations = 0;

        var error = await Record.ExceptionAsync(() =>
            OnItsOwnThread(() =>
                server
                    .Remote(stop.Token)
                    .Minimize(search, candidates =>
                    {
                        generations++;
                        stop.Cancel();
                        return StandardFunction.Sphere.Score(candidates);
                    })
            )
        );

        Assert.True(
            error is OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled },
            $"{error}"
        );
        Assert.Equal(1, generations);
        Assert.Equal(
            1_000,
            (
                await OnItsOwnThread(() => server.Remote(Cancellation).Minimize(search, StandardFunction.Sphere.Score))
            ).Evaluations
        );
    }

    private static string? ReasonOf(RpcException error) => error.GetRpcStatus()?.GetDetail<ErrorInfo>()?.Reason;

    private static Task<SearchResult> OnItsOwnThread(Func<SearchResult> search) =>
        Task.Factory.StartNew(search, Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
