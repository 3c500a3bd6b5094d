using Forecasting.Client;
using Forecasting.Hosting;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Grpc.Core;
using IMethod = Forecasting.Models.Methods.IMethod;

namespace Forecasting.Trainer.Jobs;

/// <summary>A checked request, ready to run.</summary>
/// <param name="sent">The series that came with it.</param>
/// <param name="storedIds">The series to fetch from Serving.</param>
internal abstract class Job(IReadOnlyList<LoadSeries> sent, IReadOnlyList<string> storedIds)
{
    public abstract string Description { get; }

    /// <summary>What its caller must be allowed.</summary>
    public virtual Scope Scope => Scope.Write;

    protected IReadOnlyList<string> SeriesIds { get; } = [.. sent.Select(series => series.Info.Id), .. storedIds];

    protected string Subject => SeriesIds is [var only] ? only : $"{SeriesIds.Count} series";

    /// <summary>Gives the results in pieces that are each small.</summary>
    public abstract Task<IEnumerable<V1.Results>> RunAsync(JobContext context);

    /// <summary>Finds a method and checks the names of its settings.</summary>
    protected static (IMethod Method, MethodSettings Settings) Choose(ForecastTask task, V1.MethodChoice? choice)
    {
        var method = Catalogue.Find(task, choice?.Name ?? "");
        return (method, new(method, choice?.Settings));
    }

    protected static V1.MethodChoice ToContract(IMethod method, MethodSettings settings) =>
        new() { Name = method.Name, Settings = { settings.Values.ToDictionary() } };

    /// <summary>Ends the operation with the first refusal when nothing else came of it.</summary>
    protected static void RequireAny<T>((T? Result, ForecastingException? Refusal)[] outcomes)
    {
        if (outcomes.All(outcome => outcome.Refusal is not null) && outcomes[0].Refusal is { } first)
        {
            var others = outcomes.DistinctBy(outcome => outcome.Refusal!.Message).Count() - 1;
            throw others == 0
                ? first
                : new ForecastingException(
                    first.Reason,
                    $"{first.Message} The other {outcomes.Length - 1} failed too.",
                    first.Fault
                );
        }
    }

    /// <summary>The task asked for, or else the one that the first series sent suggests. Stored series are taken to be hourly.</summary>
    protected static ForecastTask TaskOf(V1.ForecastTask asked, IReadOnlyList<LoadSeries> sent) =>
        !Enum.IsDefined(asked)
            ? throw new ForecastingException(
                Codes.InvalidTask,
                $"The task {asked} is unknown. Choose annual, hourly or holidays."
            )
            {
                Field = "plan.task",
            }
        : asked != V1.ForecastTask.Unspecified ? (ForecastTask)asked
        : sent is [var first, ..] ? ModelFactory.TaskOf(first)
        : ForecastTask.Hourly;

    protected bool IsStored(int index) => index >= sent.Count;

    /// <summary>One of the series, blocking while a stored one is fetched.</summary>
    protected LoadSeries SeriesAt(int index, JobContext context)
    {
        if (!IsStored(index))
        {
            return sent[index];
        }

        try
        {
            var data = Task.Run(() => context.Peers.ReadSeriesAsync(SeriesIds[index], context.Cancellation))
                .GetAwaiter()
                .GetResult();
            return SeriesAssembler.Assemble([data], context.Limits)[0];
        }
        catch (ForecastingRpcException missing) when (missing.StatusCode == StatusCode.NotFound)
        {
            throw new ForecastingException(missing.Reason, missing.Message, Fault.NotFound);
        }
    }
}
