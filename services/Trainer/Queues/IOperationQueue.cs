using Forecasting.Trainer.Operations;
using Microsoft.Extensions.Hosting;

namespace Forecasting.Trainer.Queues;

/// <summary>
/// Brings an operation's id to a worker, which calls <see cref="OperationRunner.RunAsync"/>. Nothing else passes
/// through it.
/// </summary>
internal interface IOperationQueue : IHostedService
{
    /// <summary>Does nothing for an id that is already on its way.</summary>
    Task DeliverAsync(string operationId);
}
