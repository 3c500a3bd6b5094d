using Forecasting.V1;

namespace Forecasting.Diagnostics.Planning;

/// <summary>Splits assumptions into messages that stay well under 4 MB.</summary>
internal static class AssumptionParts
{
    public const int RowsPerMessage = 2_000;

    public static IEnumerable<Assumptions> Of(Assumptions all) =>
        [
            .. all.Drivers.Chunk(RowsPerMessage).Select(rows => new Assumptions { Drivers = { rows } }),
            .. all.Additions.Chunk(RowsPerMessage).Select(rows => new Assumptions { Additions = { rows } }),
            .. all.Shapes.Chunk(RowsPerMessage).Select(rows => new Assumptions { Shapes = { rows } }),
            .. all.Ratings.Chunk(RowsPerMessage).Select(rows => new Assumptions { Ratings = { rows } }),
            .. all.Previous.Chunk(RowsPerMessage).Select(rows => new Assumptions { Previous = { rows } }),
        ];
}
