using Forecasting.Hosting.Security;
using Forecasting.Series.Problems;
using Grpc.Core;

namespace Forecasting.Hosting;

/// <summary>What the host knows of the call that a request carries.</summary>
internal sealed class Call(Caller caller)
{
    public Caller Caller { get; } = caller;

    public StatusCode Status { get; set; }

    /// <summary>Why the host itself cut the call short, if it did.</summary>
    public ForecastingException? Interruption { get; set; }
}
