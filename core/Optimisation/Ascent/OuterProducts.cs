using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Portfolio.Core.Numerics;

namespace Portfolio.Core.Optimisation.Ascent;

/// <summary>Σ a·a' over many vectors, each of which has some dense entries and then one entry in each grouping.</summary>
/// <remarks>A vector's cost does not grow with the number of groups.</remarks>
internal sealed class OuterProducts
{
    /// <summary>So many vectors stay in the first cache while they are read again and again.</summary>
    private const int Batch = 64;

    private readonly Matrix _vectors = new();
    private readonly int[] _entries = new int[Batch];
    private readonly List<Grouping> _groupings = [];
    private readonly Matrix _withDense = new();
    private int _denseCount;
    private int _waiting;

    /// <summary>Both triangles, after <see cref="Finish"/>.</summary>
    public Matrix Sum { get; } = new();

    public int Size { get; private set; }

    public void Shape(int denseCount)
    {
        (_denseCount, Size) = (denseCount, denseCount);
        _groupings.Clear();
        _vectors.Reset(Batch, denseCount);
    }

    /// <summary>Adds a place for each group. A vector repeats one of its dense entries in the place of its own group.</summary>
    public void AddGrouping(int groupCount, int[] groupOf, int repeated)
    {
        _groupings.Add(new Grouping(Size, groupOf, repeated));
        Size += groupCount;
    }

    public void Start()
    {
        Sum.Reset(Size, Size);
        _withDense.Reset(Math.Max(Size, _vectors.Stride) + _vectors.Stride, _denseCount);
        _waiting = 0;
    }

    /// <summary>Room for the next vector's dense entries, all of which must be written.</summary>
    /// <param name="entry">Whose groups it is in.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Next(int entry)
    {
        if (_waiting == Batch)
        {
            AddWaiting();
        }

        _entries[_waiting] = entry;
        return _vectors[_waiting++];
    }

    public void Finish()
    {
        AddWaiting();
        for (var row = 0; row < Size; row++)
        {
            var products = _withDense[row < _denseCount ? row : _vectors.Stride + row][..Math.Min(row + 1, _denseCount)];
            products.CopyTo(Sum[row]);
            Sum.SetColumn(row, products);
        }
    }

    private void AddWaiting()
    {
        for (var row = 0; row < _denseCount; row += Kernels.Lanes)
        {
            for (var column = 0; column <= row; column += Kernels.Lanes)
            {
                AddBlock(row, column);
            }
        }

        for (var place = 0; place < _groupings.Count; place++)
        {
            AddGroups(place);
        }

        _waiting = 0;
    }

    // Four rows by four columns, kept in registers.
    private void AddBlock(int row, int column)
    {
        Vector256<double> first = default, second = default, third = default, fourth = default;
        ref var vector = ref MemoryMarshal.GetReference(_vectors.All);
        nint stride = _vectors.Stride;
        for (nint at = 0, end = _waiting * stride; at < end; at += stride)
        {
            var columns = Vector256.LoadUnsafe(ref vector, (nuint)(at + column));
            ref var rows = ref Unsafe.Add(ref vector, at + row);
            first += columns * rows;
            second += columns * Unsafe.Add(ref rows, 1);
            third += columns * Unsafe.Add(ref rows, 2);
            fourth += columns * Unsafe.Add(ref rows, 3);
        }

        var sums = Kernels.Vectors(_withDense.All);
        int step = _withDense.Stride / Kernels.Lanes, start = (row * step) + (column / Kernels.Lanes);
        sums[start] += first;
        sums[start + step] += second;
        sums[start + (2 * step)] += third;
        sums[start + (3 * step)] += fourth;
    }

    private void AddGroups(int place)
    {
        var groupings = CollectionsMarshal.AsSpan(_groupings);
        var (first, groupOf, repeated) = groupings[place];
        for (var i = 0; i < _waiting; i++)
        {
            var vector = _vectors[i];
            var (row, value) = (first + groupOf[_entries[i]], vector[repeated]);
            Kernels.AddScaled(_withDense[_vectors.Stride + row], value, vector);
            Sum[row, row] += value * value;
            foreach (var other in groupings[..place])
            {
                var column = other.First + other.GroupOf[_entries[i]];
                Sum[column, row] = Sum[row, column] += value * vector[other.Repeated];
            }
        }
    }

    private readonly record struct Grouping(int First, int[] GroupOf, int Repeated);
}
