using Forecasting.Models.Planning;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Backtesting;

/// <summary>
/// Which forecasts to make. With neither <see cref="Rolling"/> nor <see cref="HoldoutYears"/>, it is one from one
/// origin.
/// </summary>
public sealed record BacktestPlan
{
    public QuantileLevels Levels { get; init; } = QuantileLevels.Default;

    public int HorizonYears { get; init; } = 10;

    public Horizon Horizon { get; init; } = Horizon.Days(1);

    /// <summary>The first local date forecast. For an annual plan only its year counts.</summary>
    public LocalDate? First { get; init; }

    public LocalDate? Last { get; init; }

    /// <summary>The one origin, where it is not the end of the last reading.</summary>
    public Instant? Origin { get; init; }

    public int HoldoutYears { get; init; }

    public RollingOrigins? Rolling { get; init; }

    /// <summary>Hourly origins that several series share, in place of those that one's own load would give.</summary>
    public IReadOnlyList<Instant>? SharedOrigins { get; init; }

    /// <summary>How late readings arrive.</summary>
    public Duration DataDelay { get; init; }

    public bool Screen { get; init; } = true;

    public bool Explain { get; init; }

    /// <summary>What an annual forecast is to allow for.</summary>
    public Assumptions Assumptions { get; init; } = Assumptions.None;

    /// <summary>Whether forecasts are made in order to be scored.</summary>
    public bool Compares => Rolling is not null || HoldoutYears > 0;
}

/// <summary>Origins at regular times.</summary>
public sealed record RollingOrigins
{
    /// <summary>The local clock hour of the first hourly origin.</summary>
    public int Hour { get; init; }

    /// <summary>The real hours between origins, or 0 to go by <see cref="EveryDays"/>.</summary>
    public int EveryHours { get; init; }

    /// <summary>The real minutes between origins, in place of <see cref="EveryHours"/>.</summary>
    public int EveryMinutes { get; init; }

    /// <summary>The real time between origins, or zero.</summary>
    public Duration Every => Duration.FromHours(EveryHours) + Duration.FromMinutes(EveryMinutes);

    public int EveryDays { get; init; } = 1;

    /// <summary>The days between fits, where 0 means never and null the method's habit.</summary>
    public int? RefitDays { get; init; }
}
