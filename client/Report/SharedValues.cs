namespace Portfolio.Client.Report;

/// <summary>Values that many rows of the page have in common. Each is there once, and a row has its number.</summary>
internal sealed class SharedValues
{
    private readonly Dictionary<string, int> _numbers = [];

    public long Bytes { get; private set; }

    public int NumberOf<T>(T value)
    {
        var json = Json.Of(value);
        if (_numbers.TryAdd(json, _numbers.Count))
        {
            Bytes += json.Length;
        }

        return _numbers[json];
    }

    public string ToJson() => Json.Array(_numbers.Keys);
}
