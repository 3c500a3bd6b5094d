using System.Globalization;
using Forecasting.Series.Problems;

namespace Forecasting.Hosting.Contracts;

/// <summary>One page of a list that is ordered by a number.</summary>
/// <param name="Size">The most items to return.</param>
/// <param name="After">The number of the previous page's last item, if there was a previous page.</param>
public readonly record struct Page(int Size, long? After)
{
    private const int DefaultSize = 100;
    private const int LargestSize = 1_000;

    /// <summary>Short of the 4 MB that a default stub can receive.</summary>
    private const int MostBytes = 3_500_000;

    /// <summary>The rows to fetch: one more than the page, to learn whether another follows.</summary>
    public int Fetch => Size + 1;

    /// <exception cref="ForecastingException">
    /// The size is negative, or the token is not one that a list returned.
    /// </exception>
    public static Page Of(int size, string token)
    {
        if (size < 0)
        {
            throw new ForecastingException(
                Codes.InvalidPageSize,
                $"The page size is negative. Ask for 1 to {LargestSize:N0} items, or leave it out for {DefaultSize}."
            )
            {
                Field = "page_size",
            };
        }

        return new(size == 0 ? DefaultSize : Math.Min(size, LargestSize), ParseToken(token));
    }

    /// <summary>
    /// Adds the page's items to a response, and returns the next page's token, which is empty at the end.
    /// </summary>
    public string Fill<T>(ICollection<T> response, IEnumerable<(long Number, T Item)> rows)
        where T : Google.Protobuf.IMessage
    {
        var last = 0L;
        var bytes = 0L;
        foreach (var (number, item) in rows)
        {
            bytes += item.CalculateSize();
            if (response.Count == Size || (response.Count > 0 && bytes > MostBytes))
            {
                return last.ToString(CultureInfo.InvariantCulture);
            }

            response.Add(item);
            last = number;
        }

        return "";
    }

    private static long? ParseToken(string token)
    {
        if (token.Length == 0)
        {
            return null;
        }

        if (long.TryParse(token, CultureInfo.InvariantCulture, out var after))
        {
            return after;
        }

        throw new ForecastingException(
            Codes.InvalidPageToken,
            "The page token is not one that this list returned. Leave it empty to start again."
        )
        {
            Field = "page_token",
        };
    }
}
