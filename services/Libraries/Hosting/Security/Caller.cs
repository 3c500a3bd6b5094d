using System.Text;
using Forecasting.Series.Problems;
using Grpc.Core;
using NodaTime;

namespace Forecasting.Hosting.Security;

/// <summary>What a caller may do. Each scope includes those before it.</summary>
public enum Scope
{
    /// <summary>Needs no credential. Only health checks ask for so little.</summary>
    None,
    Read,
    Write,
    Admin,
}

/// <summary>The scope that an RPC or route needs. One without it needs <see cref="Scope.Admin"/>.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class RequiresAttribute(Scope scope) : Attribute
{
    public Scope Scope { get; } = scope;
}

/// <summary>Who is calling.</summary>
/// <param name="Name">The name to record.</param>
/// <param name="Scope">What they may do.</param>
/// <param name="Expires">When their credential runs out.</param>
public sealed record Caller(string Name, Scope Scope, Instant? Expires = null)
{
    /// <summary>The header in which a service names the user whom it acts for. It counts only from an admin.</summary>
    public const string OnBehalfOfHeader = "on-behalf-of-bin";

    /// <summary>The caller of an RPC.</summary>
    public static Caller Of(ServerCallContext context)
    {
        var caller = context.GetHttpContext().Features.Get<Call>()!.Caller;
        var user = caller.Scope == Scope.Admin ? context.RequestHeaders.GetValueBytes(OnBehalfOfHeader) : null;
        return user is null ? caller : caller with { Name = $"{Encoding.UTF8.GetString(user)} via {caller.Name}" };
    }

    /// <exception cref="ForecastingException">The caller's scope is smaller.</exception>
    public void Demand(Scope scope, string what)
    {
        if (Scope < scope)
        {
            throw new ForecastingException(
                Codes.ScopeTooSmall,
                $"{what} needs the {Word(scope)} scope, and this credential has {Word(Scope)}.",
                Fault.Forbidden
            );
        }
    }

    internal static string Word(Scope scope) => scope.ToString().ToLowerInvariant();
}
