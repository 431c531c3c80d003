"""Turning the bytes of a text file into UTF-8."""

import codecs
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

from ...base.errors import InputError
from ..files import Text
from ..findings import Findings, quoted
from ..vocabulary import KNOWN_HEADERS, header_key

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The likelier first, as the first of equals wins.
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850", "cp1254")
_OTHER_PAGES = ("cp1251", "gb18030", "cp932", "cp949", "cp950", "cp1253", "cp1255", "cp1256")
_WORDS = {"cp1251": "[А-Я]?[а-яё]+", "cp1253": "[Α-Ω]?[ά-ώ]+"}
_FOREIGN_LINE = re.compile(rb"[\x80-\xff][^\r\n]{0,200}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_PLAINLY_ASIAN = 0.75
_PIECE = 1 << 20
_CHUNK = 1 << 24
# Korean's code page holds thousands of syllables, in no order of use. These are the everyday ones.
_COMMON_SYLLABLES = frozenset(
    "가각간갈감갑강같개객거건걸검겁것게겨격견결겹경계고곡곤골곰곱공과관광괴교구국군굴권귀규균귤그극"
    "근글금급기긴길김까깍깐깨깻꼬꽃꽈꿀끼나낙난날남납낭내냉너널네넛녀년념노녹논농뇨누눈뉴느는늘능니"
    "님다닥단달닭담당대더덕덮데도독돈돌동돼되된두둥드든들등디따딸떡뚜뜨라락란람랑래랜램량러런럼레렌"
    "려력련렬령례로록론롤롯롱료루룩룽류륙률르른를름리린림립링마막만말맛망매맥맨머먹먼멀메멘멜며면멸"
    "명모목몬몰몽무묵문물뮤므미믹민밀밍바박반발밤밥방배백버번벌범법베벤벨변별병보복볶본볼봄봉부북분"
    "불붕뷰브블비빈빌빙빠빼빵뿌사삭산살삼상새색샌샐생샤샵서석선설섬섯성세센셀셔션소속손솔송쇠쇼수숙"
    "순술숭쉬슈스슬습승시식신실심싱쌀쌈쑥씨아악안알암압앙애액앤야약얀양어언얼엄업없에엔엘여역연열염"
    "엽영예오옥온올옵옷와완왕외요욕용우욱운울움워원월웨위유육윤율융으은을음응의이익인일임입있잉잎자"
    "작잔잡잣장재잼저적전절점접젓정제젤져조족존종좌주죽준줄중쥬즈즙증지직진질집징짜짬쪽찌찐찜차착찬"
    "찰참찹창채책처천철첨청체쳐초촉총최추축춘출충취츄츠측층치친칠침칩카칸칼캐캔커컨컬컴컵케켓코콘콜"
    "콤콩쿠퀴큐크큰클키킨킹타탁탄탈탕태택터턴테텐토톤톱통퇴투튀튜트특티틴틸팀팅파판팔팝팥패팩팬퍼페"
    "편평폐포폭폰표푸풀품풍퓨프플피픽핀필핑하학한할함합핫항해핸햄햇행향허헌험헤혁현협형혜호혹혼홀홈"
    "홍화확환활황회효후훈휴흑흥희흰히힘"
)
_KOREAN_SHARE = 0.7  # Chinese read as Korean gives about a fifth


def as_utf8(data: Text, place: str, encoding: str | None, findings: Findings) -> tuple[Text, str]:
    """The text as UTF-8, and the encoding it had. `encoding` is for files that are not Unicode."""
    if wide := _wide_encoding(data[:200]):
        return _recoded(data[:], wide, place), wide.upper()
    if data[:3] == codecs.BOM_UTF8:
        data = data[3:] if isinstance(data, bytes) else replace(data, start=3)
    if _is_utf8(data):
        return data, "UTF-8"
    data = data[:]
    if encoding:
        return _recoded(data, encoding, place), encoding
    sample = _foreign_sample(data)
    if _is_mostly_utf8(data):
        text = _STRAY_BYTE.sub(_as_cp1252, data.decode(errors="surrogateescape"))
        findings.notice(f"{place} is UTF-8 with some stray bytes, which were read as cp1252.")
        return text.encode(), "UTF-8 mixed with cp1252"
    page = _likeliest_page(sample)
    if page is None:
        raise InputError(
            f"{place} is not UTF-8, and its code page is unclear. Save it as UTF-8, or name the "
            "code page, as in --encoding cp1252."
        )
    example = re.search(r"[^\s,;|\"]*[^\x00-\x7f][^\s,;|\"]*", sample.decode(page, "replace"))
    findings.notice(
        f"{place} is not UTF-8 and was read as {page}"
        + (f", which gives {quoted(example[0])}" if example else "")
        + ". If that is wrong, give --encoding."
    )
    return _recoded(data, page, place), page


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = (data[start:200:2].count(0) / max(len(data[start:200:2]), 1) for start in (0, 1))
    if max(even, odd) > 0.5 and min(even, odd) < 0.1:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: Text) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with suppress(UnicodeDecodeError):
        for start in range(0, len(data), _PIECE):
            piece = data[start : start + _PIECE]
            if decoder.getstate()[0] or not piece.isascii():
                decoder.decode(piece, final=start + _PIECE >= len(data))
        return True
    return False


def _is_mostly_utf8(data: bytes) -> bool:
    # Double-byte code pages form valid UTF-8 by chance, but in well under half their letters.
    text = data[:_CHUNK].decode(errors="replace")
    strays = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - strays >= strays


def _as_cp1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _recoded(data: bytes, encoding: str, place: str) -> bytes:
    try:
        return data.decode(encoding).removeprefix("\ufeff").encode()
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{place}, line {line}: this is not {encoding} text. The file may be cut short. Save "
            "it as UTF-8, or name its code page with --encoding."
        ) from None


def _foreign_sample(data: bytes) -> bytes:
    """Distinct fields that hold more than ASCII."""
    spans = (found.span() for found in islice(_FOREIGN_LINE.finditer(data), 5_000))
    lines = (data[max(start - 30, 0) : end].splitlines()[-1] for start, end in spans)
    fields = (field for line in lines for field in re.split(rb'[,;\t"]', line) if len(field) < 190)
    return b"\n".join(dict.fromkeys(field for field in fields if not field.isascii()))


def _likeliest_page(sample: bytes) -> str | None:
    texts = {}
    for page in _LATIN_PAGES + _OTHER_PAGES:
        with suppress(UnicodeDecodeError):
            texts[page] = sample.decode(page)
    for page, text in texts.items():
        if any(header_key(field) in KNOWN_HEADERS for field in text.split("\n")[:20]):
            return page if page in _OTHER_PAGES else _least_odd(texts)
    # Accents come singly, among ASCII letters; other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(map(len, runs)) <= 1.6 * len(runs) and not re.search(rb"([\x81-\x9f][@-~]){3}", sample):
        return _least_odd(texts)
    from charset_normalizer import from_bytes

    spelled = [page for page, word in _WORDS.items() if _is_all_words(texts.get(page, ""), word)]
    pages = spelled or list(texts)
    best = from_bytes(sample, cp_isolation=pages).best() if pages else None
    guess = best.encoding if best else next((page for page in _OTHER_PAGES if page in pages), None)
    asian, everyday_share = likeliest_east_asian({} if spelled else texts)
    return asian if asian and (guess in ASIAN_PAGES or everyday_share >= _PLAINLY_ASIAN) else guess


def _is_all_words(text: str, word: str) -> bool:
    """Double-byte text read a byte at a time has capitals and symbols all over."""
    runs = re.findall(r"[^\x00-\x7f]+", text)
    return bool(runs) and all(re.fullmatch(word, run) for run in runs)


def _least_odd(texts: dict[str, str]) -> str | None:
    """The Latin page with the fewest symbols and capitals inside words."""

    def oddities(text: str) -> int:
        return sum(
            before.isalpha()
            and not letter.isascii()
            and ((letter.isupper() and before.islower()) or not letter.isalpha() or letter in "ŸƒÐ")
            and letter not in "\xa0®™’”–—°…»²"
            for before, letter in pairwise(text)
        )

    latin = [page for page in _LATIN_PAGES if page in texts]
    return min(latin, key=lambda page: oddities(texts[page]), default=None)


def _within(page: str, *ranges: tuple[int, int]) -> Callable[[str], bool]:
    """The other pages begin with their everyday characters."""

    def is_everyday(letter: str) -> bool:
        code = letter.encode(page, "ignore")
        is_extension = page == "gb18030" and code[-1] < 0xA1
        return len(code) == 2 and not is_extension and any(a <= code[0] <= b for a, b in ranges)

    return is_everyday


_EVERYDAY = {
    "gb18030": _within("gb18030", (0xB0, 0xD7)),
    "cp932": _within("cp932", (0x82, 0x83), (0x88, 0x98)),
    "cp950": _within("cp950", (0xA4, 0xC6)),
    "cp949": _COMMON_SYLLABLES.__contains__,
}
ASIAN_PAGES = frozenset(_EVERYDAY)


def likeliest_east_asian(texts: Mapping[str, str]) -> tuple[str | None, float]:
    """Given a sample as each page reads it: the page, and its share of everyday characters."""
    shares = {}
    for page in filter(texts.__contains__, _EVERYDAY):
        letters = [each for each in texts[page] if not each.isascii() and each != "ー"]
        letters = [each for each in letters if each.isalpha()] or letters
        shares[page] = sum(map(_EVERYDAY[page], letters)) / max(len(letters), 1)
    # All of Korean reads as everyday Chinese too, so it is asked first.
    if (share := shares.pop("cp949", 0)) >= _KOREAN_SHARE:
        return "cp949", share
    return max(shares.items(), key=lambda each: each[1], default=(None, 0))
