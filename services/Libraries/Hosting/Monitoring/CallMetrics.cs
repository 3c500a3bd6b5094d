using System.Collections.Concurrent;
using System.Diagnostics;
using Forecasting.Hosting.Security;
using Grpc.Core;
using Prometheus;

namespace Forecasting.Hosting.Monitoring;

/// <summary>Counts and times RPCs. Labels come only from the contracts, so no caller can add one.</summary>
internal sealed class CallMetrics
{
    private readonly Counter _calls;
    private readonly Histogram _durations;
    private readonly ConcurrentDictionary<(IMethod, StatusCode), (Counter.Child, Histogram.Child?)> _children = new();

    public CallMetrics(CollectorRegistry registry, IMetricFactory metrics, Admission admission)
    {
        _calls = metrics.CreateCounter(
            "forecast_calls_total",
            "RPCs that have ended, by gRPC status.",
            ["service", "method", "status"]
        );
        _durations = metrics.CreateHistogram(
            "forecast_call_duration_seconds",
            "The length of unary RPCs.",
            ["service", "method"],
            new() { Buckets = Histogram.ExponentialBuckets(0.001, 4, 8) }
        );
        var streams = metrics.CreateGauge("forecast_open_streams", "Streaming RPCs that are open.");
        registry.AddBeforeCollectCallback(() => streams.Set(admission.OpenStreams));
        DotNetStats.Register(registry);
    }

    public void Record(IMethod? method, StatusCode status, long startedTimestamp)
    {
        if (method is not null)
        {
            var (calls, durations) = _children.GetOrAdd(
                (method, status),
                static (key, self) => self.Children(key.Item1, key.Item2),
                this
            );
            calls.Inc();
            durations?.Observe(Stopwatch.GetElapsedTime(startedTimestamp).TotalSeconds);
        }
    }

    private (Counter.Child, Histogram.Child?) Children(IMethod method, StatusCode status) =>
        (
            _calls.WithLabels(method.ServiceName, method.Name, status.ToString()),
            method.Type == MethodType.Unary ? _durations.WithLabels(method.ServiceName, method.Name) : null
        );
}
