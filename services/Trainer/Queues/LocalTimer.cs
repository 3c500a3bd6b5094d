using Forecasting.Trainer.Retraining;
using Microsoft.Extensions.Hosting;

namespace Forecasting.Trainer.Queues;

/// <summary>Calls <see cref="Upkeep"/> at intervals, where Temporal does not.</summary>
internal sealed class LocalTimer(Upkeep upkeep, TrainerSettings settings, TimeProvider clock) : BackgroundService
{
    private readonly PeriodicTimer _timer = new(TimeSpan.FromSeconds(settings.UpkeepSeconds), clock);

    public override void Dispose()
    {
        _timer.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (await _timer.WaitForNextTickAsync(stoppingToken))
        {
            await upkeep.RunAsync(stoppingToken);
        }
    }
}
