namespace Portfolio.Core.Statistics;

/// <summary>A configuration's series under each of its first few seeds. Single precision halves what a large sweep must keep.</summary>
internal sealed class SeedSeries
{
    private readonly List<float[]> _seeds = [];

    public int Count => _seeds.Count;

    /// <summary>Equal for equal series.</summary>
    public ulong Key { get; private set; }

    /// <summary>A bootstrap has no use for more seeds than it has batches.</summary>
    public void Add(double[] series)
    {
        if (_seeds.Count < StationaryBootstrap.Batches)
        {
            _seeds.Add(Array.ConvertAll(series, value => (float)value));
            Key = _seeds[^1].Aggregate(Key, (key, value) => Numerics.SeededRandom.Mix(key ^ BitConverter.SingleToUInt32Bits(value)));
        }
    }

    /// <summary>Adds a multiple of the seed that a batch of draws resamples.</summary>
    public void AddTo(Span<double> target, int batch, double scale)
    {
        var series = _seeds[batch % _seeds.Count];
        for (var period = 0; period < series.Length; period++)
        {
            target[period] += scale * series[period];
        }
    }
}
