using System.Data.Common;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Store;

/// <summary>Serving's tables hold times as Unix seconds. Outside this folder they are instants.</summary>
internal static class SqlTime
{
    public static long ToSql(this Instant time) => time.ToUnixTimeSeconds();

    public static Instant Time(this DbDataReader row, int column) => Instant.FromUnixTimeSeconds(row.GetInt64(column));

    public static Instant? TimeOrNull(this DbDataReader row, int column) => FromSql(row.NumberOrNull(column));

    public static Instant? FromSql(long? seconds) => seconds is { } known ? Instant.FromUnixTimeSeconds(known) : null;

    /// <summary>A time without the fraction of a second that the tables would lose.</summary>
    public static Instant AsStored(this Instant time) => Instant.FromUnixTimeSeconds(time.ToSql());
}
