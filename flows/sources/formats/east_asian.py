"""Telling Chinese, Japanese and Korean code pages apart, however short the text.

Each decodes most of the others' bytes without an error, but into characters that are seldom used.
"""

from collections.abc import Callable, Mapping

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
