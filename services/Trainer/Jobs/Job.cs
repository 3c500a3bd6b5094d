using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;

namespace Forecasting.Trainer.Jobs;

/// <summary>A checked request, ready to run.</summary>
internal abstract class Job
{
    public abstract string Description { get; }

    /// <summary>What its caller must be allowed.</summary>
    public virtual Scope Scope => Scope.Write;

    /// <summary>
    /// The shares of its work that any worker may do before it runs, and that it then finds done. Most jobs have none.
    /// </summary>
    public virtual int Shares => 0;

    /// <summary>Does one of those, blocking. Whatever is refused is left for the job's own run to report.</summary>
    public virtual void RunShare(int share, JobContext context) { }

    /// <summary>Gives the results in pieces that are each small.</summary>
    public abstract Task<IEnumerable<V1.Results>> RunAsync(JobContext context);

    protected static V1.Results Piece(Finding finding, string seriesId) =>
        new() { Findings = { finding.ToContract(seriesId) } };

    /// <summary>Ends the operation with the first refusal when nothing else came of it.</summary>
    protected static void RequireAny<T>(IReadOnlyList<Outcome<T>> outcomes)
    {
        var refusals = outcomes.Select(outcome => outcome.Refusal).OfType<ForecastingException>().ToList();
        if (refusals.Count < outcomes.Count)
        {
            return;
        }

        var first = refusals[0];
        if (refusals.TrueForAll(refusal => refusal.Message == first.Message))
        {
            throw first;
        }

        var message = $"{first.Message} The other {outcomes.Count - 1} failed too.";
        throw new ForecastingException(first.Reason, message, first.Fault);
    }
}
