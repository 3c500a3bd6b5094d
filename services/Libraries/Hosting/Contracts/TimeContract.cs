using Forecasting.Series.Problems;
using Google.Protobuf.WellKnownTypes;
using NodaTime;

namespace Forecasting.Hosting.Contracts;

/// <summary>Maps times between the contracts and Noda Time.</summary>
public static class TimeContract
{
    // The years 2 to 9000: short of both libraries' limits, so that lags and horizons cannot overflow.
    private const long EarliestSeconds = -62_104_060_800;
    private const long LatestSeconds = 221_845_392_000;

    public static Timestamp ToContract(this Instant time)
    {
        var (seconds, nanos) = time.ToUnixTimeSecondsAndNanoseconds();
        return new() { Seconds = seconds, Nanos = nanos };
    }

    public static bool IsValid(this Timestamp? time) =>
        time is { Seconds: >= EarliestSeconds and <= LatestSeconds, Nanos: >= 0 and < 1_000_000_000 };

    /// <exception cref="ForecastingException">The time is unset or out of range.</exception>
    public static Instant ToInstant(this Timestamp? time, string field = "time") =>
        time.IsValid()
            ? Instant.FromUnixTimeSeconds(time!.Seconds).PlusNanoseconds(time.Nanos)
            : throw new ForecastingException(
                Codes.InvalidTime,
                $"{field} is unset or out of range. Send seconds since 1970, not milliseconds."
            )
            {
                Field = field,
            };

    /// <summary>A length of time from nothing to ten years. Unset is nothing.</summary>
    /// <exception cref="ForecastingException">It is negative or longer.</exception>
    public static TimeSpan ToLength(this Google.Protobuf.WellKnownTypes.Duration? length, string field) =>
        length switch
        {
            null => TimeSpan.Zero,
            { Seconds: >= 0 and <= 3653 * 86_400, Nanos: >= 0 and < 1_000_000_000 } => length.ToTimeSpan(),
            _ => throw new ForecastingException(
                Codes.InvalidDuration,
                $"{field} is negative or over ten years. Send a length between those."
            )
            {
                Field = field,
            },
        };

    public static Instant Now(this TimeProvider clock) => Instant.FromDateTimeOffset(clock.GetUtcNow());
}
