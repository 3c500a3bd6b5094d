using System.Diagnostics.CodeAnalysis;
using Forecasting.Series.Problems;
using Google.Protobuf.WellKnownTypes;
using NodaTime;
using ContractDuration = Google.Protobuf.WellKnownTypes.Duration;
using Duration = NodaTime.Duration;

namespace Forecasting.Hosting.Contracts;

/// <summary>Maps times between the contracts and Noda Time.</summary>
public static class TimeContract
{
    /// <summary>
    /// Short of both libraries' limits, as the year 2 is at the other end, so that lags and horizons cannot overflow.
    /// </summary>
    public const int LatestYear = 9000;

    /// <summary>Ten years.</summary>
    private const int LongestDays = 3_653;

    private static readonly long s_earliestSeconds = Instant.FromUtc(2, 1, 1, 0, 0).ToUnixTimeSeconds();
    private static readonly long s_latestSeconds = Instant.FromUtc(LatestYear, 1, 1, 0, 0).ToUnixTimeSeconds();

    public static Timestamp ToContract(this Instant time)
    {
        var (seconds, nanos) = time.ToUnixTimeSecondsAndNanoseconds();
        return new() { Seconds = seconds, Nanos = nanos };
    }

    public static ContractDuration ToContract(this Duration length) =>
        ContractDuration.FromTimeSpan(length.ToTimeSpan());

    public static bool IsValid([NotNullWhen(true)] this Timestamp? time) =>
        time is { Nanos: >= 0 and < (int)NodaConstants.NanosecondsPerSecond }
        && time.Seconds >= s_earliestSeconds
        && time.Seconds <= s_latestSeconds;

    /// <exception cref="ForecastingException">The time is unset or out of range.</exception>
    public static Instant ToInstant(this Timestamp? time, string field = "time")
    {
        if (!time.IsValid())
        {
            throw new ForecastingException(
                Codes.InvalidTime,
                $"{field} is unset or out of range. Send seconds since 1970, not milliseconds."
            )
            {
                Field = field,
            };
        }

        return Instant.FromUnixTimeSeconds(time.Seconds).PlusNanoseconds(time.Nanos);
    }

    /// <summary>A length of time from nothing to ten years. Unset is nothing.</summary>
    /// <exception cref="ForecastingException">It is negative or longer.</exception>
    public static Duration ToLength(this ContractDuration? length, string field = "duration")
    {
        if (length is null)
        {
            return Duration.Zero;
        }

        if (
            length.Seconds is < 0 or > LongestDays * NodaConstants.SecondsPerDay
            || length.Nanos is < 0 or >= (int)NodaConstants.NanosecondsPerSecond
        )
        {
            throw new ForecastingException(
                Codes.InvalidDuration,
                $"{field} is negative or over ten years. Send a length between those."
            )
            {
                Field = field,
            };
        }

        return Duration.FromTimeSpan(length.ToTimeSpan());
    }

    public static Instant Now(this TimeProvider clock) => Instant.FromDateTimeOffset(clock.GetUtcNow());
}
