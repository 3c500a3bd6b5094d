using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Trainer.Operations;

/// <summary>Cuts results into messages that a default stub can receive.</summary>
internal static class ResultParts
{
    private const int PartBytes = 1 << 20;

    public static List<byte[]> Cut(IEnumerable<Results> pieces)
    {
        // Serialized messages that are joined parse as their merger.
        var parts = new List<byte[]>();
        var part = new MemoryStream();
        foreach (var piece in pieces)
        {
            if (part.Length > 0 && part.Length + piece.CalculateSize() > PartBytes)
            {
                parts.Add(part.ToArray());
                part.SetLength(0);
            }

            part.Write(piece.ToByteArray());
        }

        return [.. parts, part.ToArray()];
    }
}
