using System.Globalization;
using Forecasting.Series.Problems;

namespace Forecasting.Hosting.Contracts;

/// <summary>One page of a list that is ordered by a number.</summary>
/// <param name="Size">The most items to return.</param>
/// <param name="After">The number of the previous page's last item, if there was a previous page.</param>
public readonly record struct Page(int Size, long? After)
{
    /// <exception cref="ForecastingException">The size is negative, or the token is not one that a list returned.</exception>
    public static Page Of(int size, string token) =>
        new(
            size < 0
                    ? throw new ForecastingException(
                        Codes.InvalidPageSize,
                        "The page size is negative. Ask for 1 to 1,000 items, or leave it out for 100."
                    )
                    {
                        Field = "page_size",
                    }
                : size == 0 ? 100
                : Math.Min(size, 1_000),
            token.Length == 0 ? null
                : long.TryParse(token, CultureInfo.InvariantCulture, out var after) ? after
                : throw new ForecastingException(
                    Codes.InvalidPageToken,
                    "The page token is not one that this list returned. Leave it empty to start again."
                )
                {
                    Field = "page_token",
                }
        );

    /// <summary>The rows to fetch: one more than the page, to learn whether another follows.</summary>
    public int Fetch => Size + 1;

    /// <summary>Adds the page's items to a response, stopping short of 4 MB, and returns the next token.</summary>
    public string Fill<T>(ICollection<T> response, IEnumerable<(long Number, T Item)> rows)
        where T : Google.Protobuf.IMessage
    {
        var (last, bytes) = (0L, 0L);
        foreach (var (number, item) in rows)
        {
            bytes += item.CalculateSize();
            if (response.Count == Size || (response.Count > 0 && bytes > 3_500_000))
            {
                return last.ToString(CultureInfo.InvariantCulture);
            }

            response.Add(item);
            last = number;
        }

        return "";
    }
}
