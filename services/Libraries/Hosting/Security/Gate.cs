using System.Diagnostics;
using Forecasting.Hosting.Contracts;
using Forecasting.Hosting.Errors;
using Forecasting.Hosting.Monitoring;
using Forecasting.Hosting.Transport;
using Forecasting.Series.Problems;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace Forecasting.Hosting.Security;

/// <summary>The one door to every RPC and route: who is calling, whether they may, and whether there is room.</summary>
internal sealed class Gate(
    RequestDelegate next,
    BrowserGuard browsers,
    Authenticator authenticator,
    Admission admission,
    CallMetrics metrics,
    IHostApplicationLifetime lifetime,
    TimeProvider clock
)
{
    private static readonly Caller s_probe = new("probe", Scope.None);

    public async Task InvokeAsync(HttpContext http)
    {
        var started = Stopwatch.GetTimestamp();
        var metadata = http.GetEndpoint()?.Metadata;
        var method = metadata?.GetMetadata<GrpcMethodMetadata>()?.Method;
        // A request that matches nothing needs the least credential there is, and then learns only that.
        var needed = metadata?.GetMetadata<RequiresAttribute>()?.Scope ?? (method is null ? Scope.Read : Scope.Admin);
        var isStream = method?.Type is not (null or MethodType.Unary);

        // A probe takes no place: refusing it for lack of room would get a busy server restarted.
        var takesPlace = isStream || needed != Scope.None;
        Call call;
        try
        {
            call = new(needed == Scope.None ? s_probe : await AdmitAsync(http, needed, method?.Name ?? "This route"));
            if (takesPlace)
            {
                admission.Enter(isStream);
            }
        }
        catch (ForecastingException refusal)
        {
            metrics.Record(method, RichErrors.CodeOf(refusal.Fault), started);
            await RichErrors.WriteAsync(http, refusal);
            return;
        }

        http.Features.Set(call);
        try
        {
            await (isStream ? RunStreamAsync(http, call, method!.Type) : next(http));
            if (
                call.Status == StatusCode.OK
                && !http.Response.HasStarted
                && Enum.TryParse<StatusCode>(http.Response.Headers["grpc-status"], out var early)
            )
            {
                // The framework refused the message before any interceptor ran, and calls one that it cannot parse UNKNOWN.
                call.Status = early == StatusCode.Unknown ? throw RichErrors.Malformed() : early;
            }
        }
        catch (ForecastingException refusal) when (!http.Response.HasStarted)
        {
            call.Status = RichErrors.CodeOf(refusal.Fault);
            await RichErrors.WriteAsync(http, refusal);
        }
        finally
        {
            if (takesPlace)
            {
                admission.Leave(isStream);
            }

            metrics.Record(method, call.Status, started);
        }
    }

    private async ValueTask<Caller> AdmitAsync(HttpContext http, Scope needed, string what)
    {
        browsers.Check(http);
        var caller = await authenticator.IdentifyAsync(http);
        caller.Demand(needed, what);
        if (!InMemoryTransport.Carries(http))
        {
            admission.Spend(caller);
        }

        return caller;
    }

    /// <summary>Runs a stream until it ends, its credential expires or the host stops.</summary>
    private async Task RunStreamAsync(HttpContext http, Call call, MethodType type)
    {
        using var cut = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted);
        http.RequestAborted = cut.Token;

        // A caller who has stopped reading cannot be told why its stream ends, and is simply cut off.
        using var lastChance = new CancellationTokenSource();
        await using var reset = lastChance.Token.Register(http.Abort);

        // An upload ends by itself and may finish. The others could last for ever, and their clients resume elsewhere.
        await using var drain = (type == MethodType.ClientStreaming ? default : lifetime.ApplicationStopping).Register(
            () =>
                Interrupt(new(Codes.ShuttingDown, "The server is shutting down. Connect again.", Fault.Unavailable))
        );

        // Timers reach 49 days, so expiry is looked at daily until it is nearer than that.
        ITimer? expiry = null;
        if (call.Caller.Expires is not null)
        {
            expiry = clock.CreateTimer(_ => CheckExpiry(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
            CheckExpiry();
        }

        await using (expiry)
        {
            await next(http);
        }

        void CheckExpiry()
        {
            var left = call.Caller.Expires!.Value - clock.GetUtcNow();
            if (left <= TimeSpan.Zero)
            {
                Interrupt(Authenticator.Expired());
                return;
            }

            expiry!.Change(
                left < TimeSpan.FromDays(1) ? left + TimeSpan.FromMilliseconds(1) : TimeSpan.FromDays(1),
                Timeout.InfiniteTimeSpan
            );
        }

        void Interrupt(ForecastingException why)
        {
            call.Interruption = why;
            lastChance.CancelAfter(TimeSpan.FromSeconds(3));
            cut.Cancel();
        }
    }
}
