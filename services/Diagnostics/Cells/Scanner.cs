using System.Runtime.CompilerServices;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Takes digits, words and marks off the front of a cell.</summary>
internal ref struct Scanner(ReadOnlySpan<char> text)
{
    public ReadOnlySpan<char> Rest { get; private set; } = text;

    public readonly char Next
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Rest.IsEmpty ? '\0' : Rest[0];
    }

    public readonly bool IsAtDigit => char.IsAsciiDigit(Next);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(char mark)
    {
        var isNext = Next == mark;
        Rest = isNext ? Rest[1..] : Rest;
        return isNext;
    }

    public void Skip(ReadOnlySpan<char> marks) => Rest = Rest.TrimStart(marks);

    /// <summary>Takes up to <paramref name="most"/> digits, and gives how many there were.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Digits(int most, out int value)
    {
        var rest = Rest;
        var count = 0;
        var sum = 0;
        while (count < most && count < rest.Length && char.IsAsciiDigit(rest[count]))
        {
            sum = (sum * 10) + (rest[count] - '0');
            count++;
        }

        Rest = rest[count..];
        value = sum;
        return count;
    }

    public ReadOnlySpan<char> Word()
    {
        var count = 0;
        while (count < Rest.Length && char.IsLetter(Rest[count]))
        {
            count++;
        }

        var word = Rest[..count];
        Rest = Rest[count..];
        return word;
    }
}
