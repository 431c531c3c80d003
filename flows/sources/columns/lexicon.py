"""The words of headings, by what they speak of. Case, accents and a plural's s do not matter.

A word that is listed whole means only what it is listed for, and so does a phrase, which has _
between its words. Otherwise a * stands for any letters, as in compounds and inflections.
"""

WORDS = {
    "IDENTIFIER": """id ids no nr nro nbr n° num number numer numero nomor *nummer *code cod cd kd
    *codigo* codice kod kode kodu key ref reference uuid identifier index # clave cve folio sifra
    cislo код номер *编码 *编号 *編號 *代码 *コード *番号 *코드 *번호 รหัส* کد رقم stok_kodu ma_sp
    ma_hang ma_hd stock_code barcode""",
    "PRODUCT": """tovar* nomenklatur* item* *product* *produkt* *produto* prod prd produ* *prodott*
    artic* artik* artig* sku* goods dish menu ean upc plu barcode barkod isbn ware vare vara
    varenavn tuote* urun* towar* barang* brg zbozi polozka proizvod* izdelek termek* cikk* preke
    toode san_pham ten_sp ma_sp ma_hang ten_hang mat_hang hang_hoa ten_mon plato platillo prato
    piatto gericht meal drink bebida mercader* mercador* merchandise commodity medicament* medicine
    medication drug obat stok_kodu stok_adi stock_code stock_item malzeme* product_line товар*
    продукт* номенклатур* блюдо артикул προιον* ειδος *商品* *单品* *产品* *產品* *製品* *品名 品項
    品项 品目 货品* 药品* 宝贝* 菜品* 菜名 メニュー* 품목* 품명 상품* 제품* 메뉴* *منتج* *صنف کالا
    محصول מוצר* *פריט *สินค้า* เมนู*""",
    "NAME": """naimenovanie nazvanie particulars *name nm nom nombre nome *naam nazwa nama namn navn
    nazev naziv nimi nev megnevezes denumire ad adi ten ten_sp ten_hang stok_adi desc descr descri*
    deskripsi opis omschrijving beschreibung title titulo titre titel judul label detail detalle
    concepto *bezeichnung libelle designation наименование найменування название назва περιγραφη
    *名称 *名稱 *名 *标题 *명 اسم نام שם ชื่อ* รายการ""",
    "VARIANT": """size varian variant* variation* variacao price_point option portion grosse taille
    tamano tamanho talla taglia format formato maat ukuran rozmiar beden размер *规格 *규격 옵션*
    サイズ 사이즈 color colour colore cor farbe couleur warna renk цвет""",
    "CATEGORY": """departament* divisi* *categor* *kategor* *group* *gruppe grup grupa grupo type
    typ tipo tipe jenis kind class classe family famille familia department dept section seccion
    rubro genre brand marca marque marke merk merek marka make manufacturer fabricante publisher
    author autor product_line loai danh_muc категори* групп* тип бренд *类* *類* 品牌 カテゴリ*
    카테고리* *분류 *종류 *فئة""",
    "ORDER": """doc order orders ordered ord orden ordine invoice* inv receipt* ticket* trans
    transac* transak* transaz* txn trx bill check basket beleg* bon rechnung* bestell* auftrag*
    commande factur* faktur* fatur* fattur* pedido nota cupom boleta comprobante folio siparis* fis
    pesanan struk hoa_don ma_hd don_hang zamowieni* заказ* чек* *订单* *訂單* *注文* 伝票* 주문*
    paragon* kvitto* kuitti* uctenk* scontrin* kassenbon*""",
    "LINE": """line row position pos zeile ligne linea linha riga regel""",
    "LOCATION": """school hospital local store shop branch* location loc outlet site place machine
    kiosk restaurant cafe warehouse market *filial* filiaal standort laden magasin magazin boutique
    point_de_vente tienda sucursal almacen sede loja negozio punto_vendita punto_venta
    punto_de_venta winkel vestiging butik* sklep prodejna toko cabang gerai magaza* sube* cua_hang
    chi_nhanh магазин* филиал *门店* *門市* *店舗* 매장* 지점* สาขา *فرع""",
    "PERSON": """agen agente farmer grower supervisor team person persona people pessoa personne
    personen pax comensal visitor covers *人数 *客数 cnpj cpf nit rut ruc dni rfc nip household
    fantasia cust* client* klient* klant* kund* member* user* usuario buyer guest staff employee emp
    cashier clerk server waiter attendant barista operator seller vendedor* vendeur venditore
    verkaufer* vendor supplier agent manager sales_person sales_man sales_rep rep representative
    gender sex age edad idade umur usia email phone telefo* contact party patient doctor pharmacist
    student driver owner recipient consumer consumidor comprador paciente mesero cajero empleado
    funcionario atendente responsable proveedor fornecedor fournisseur lieferant mitarbeiter
    pelanggan pembeli konsumen kasir pegawai karyawan musteri* cari personel satici asiaka* myyja
    kupac zakaznik vevo sprzedawca khach nhan_vien company firma empresa razon_social razao_social
    dealer distributor retailer reseller your_name first_name last_name full_name surname клиент*
    клієнт* покупател* покупець продавец* менеджер контрагент заказчик кассир πελατης *客户* *客戶*
    *顾客* *顧客* 买家* *会员* *员 *担当* 고객* 거래처* 구매자* ลูกค้า *عميل مشتری לקוח""",
    "PAYMENT": """pay payment paid_at paid_on paid_by date_paid tender* cash card *zahlung* zahlart
    paiement pago pagamento betaal* pembayaran metode_bayar cara_bayar odeme* platnosc* thanh_toan
    оплат* *支付* 付款* *支払* 결제수단 결제방*""",
    "CALENDAR": """*date dt *datum fecha* fec data* day weekday dow week* month* year* quarter *time
    timestamp date_paid semana hour minute season period periode periodo holiday daypart uhrzeit
    zeit* heure hora jour tag wochentag dag dia giorno mes mois monat ano anio annee jahr tanggal
    tgl tarikh waktu hari jam bulan tahun tarih* ngay thoi_gian pvm paiva* aika dato дата время
    период ημερομηνια *日期 *时间 *時間 *日付 *日時 *日 *일자 *일시 날짜 วันที่* *تاريخ تاریخ
    תאריך""",
    "QUANTITY": """keluar salida saida kolich* kolvo kol_vo mennyi* vends *qty* qte *qtd* qt qnt*
    qta *quantit* quantidade quant* kuant* total_items orders num_orders cant cantidad* units
    unidades pcs pieces nos no_of number_of num_of how_many sold count cnt demand demanda volume
    vendu* vendid* terjual *menge* *anzahl* stuck* stueck* stk einheiten verkauft verkaufte aantal*
    antal* ilosc liczba sztuk szt maara kpl myyty adet adedi miktar* jumlah jml banyak banyaknya
    mnozstvi pocet ks mennyiseg db so_luong sl kolicina darab cantitate buc mangd lkm kogus kiekis
    daudzums unid uds und pza pzas piezas pezzi nb vendut* verkocht sprzedan* solgt copies
    ejemplares portions porsi servings boxes cajas bottles bags cups plates scoops litres liters
    litros kg kilos кол кол_во колич* кількість к_сть шт продано брой ποσοτητα *数量* *數量* *销量*
    *銷量* *個数 *点数 件数 杯數 份数 販売数 売上数 *개수 *수량 판매량 *كمية تعداد כמות จำนวน""",
    "PRICE": """tsena sold_for *price* prc *preis prix pu p_unit tarif precio preco prezzo *prijs
    *pris cena pret hinta fiyat* harga hrg rate mrp rrp msrp retail pvp cijena don_gia gia gia_ban
    egysegar kaina hind unit_value valor_unitario valor_unit vlr_unit vl_unit vl_unitario
    vlr_unitario price_point τιμη цена ціна *单价* *単価* *單價* *価格* *价格* *價格* *售价* *售價*
    *단가 *가격 판매가 *سعر قیمت מחיר ราคา*""",
    "AMOUNT": """pemasukan *amount amt *total* tot ttl *revenue sales turnover takings value money
    spent sum charge *umsatz *betrag summe gesamt* erlos montant ventes ca chiffre recette importe
    importo monto ventas ingreso valor vlr vl vendas receita faturamento vendite incasso ricavo
    omzet bedrag totaal belopp summa myynti wartosc kwota sprzedaz przychod celkem trzba osszeg
    valoare iznos ukupno tutar* toplam ciro penjualan pendapatan omset nominal jumlah_harga
    jumlah_bayar thanh_tien doanh_thu tong_tien сумма сума стоимость выручка итого *金额* *金額*
    *销售额* 小計 小计 売上* 매출* *금액 ยอด* จำนวนเงิน *مبلغ *اجمالي belob belop""",
    "COST": """*cost* cogs purchase_price purchasing_price wholesale_price supplier_price buy_price
    buying_price manufacturing_price purchase_unit_price *kosten einkauf* ek cout achat custo
    precio_compra precio_de_compra preco_compra preco_de_compra inkoop* kostprijs wareneinsatz
    koszt* zakupu maliyet* alis harga_beli harga_pokok modal hpp gia_von gia_nhap себестоимость
    закуп* *成本* *进价* *原価* 仕入* *원가 ต้นทุน* *تكلفة""",
    "TAX": """tax vat gst cgst sgst igst mwst ust *steuer tva iva igv icms btw moms impuesto*
    imposto* kdv ppn pajak thue before_tax before_vat pre_tax after_tax after_vat ндс *税* *세액
    부가세 dph alv afa mva pdv pvn ptu φπα""",
    "DISCOUNT": """disc discnt discount *rabat* remise* descuento* dcto dto desconto* sconto korting
    diskon potongan indirim* iskonto sleva giam_gia chiet_khau after_discount before_discount скидка
    знижка *折扣* *割引* *値引* 할인* ส่วนลด *خصم""",
    "NET": """net nette netto neto neta liquido excl* exkl* ex ht htva without ohne hors sin sem
    senza before_tax before_vat pre_tax untaxed taxable after_discount discounted paid actual final
    sale selling 实收* 实付* bez utan uden uten zonder ilman nelkul haric tanpa без *税抜* *税別*
    *不含税* *未税* charged billed berechnet cobrado ekskl* eks collected""",
    "GROSS": """gross brut* incl* inkl* inc ttc with mit con after_tax after_vat before_discount
    list* regular original mrp rrp msrp 应收* 原价 dahil *税込* 含税* 价税合计""",
    "SHARE": """% pct perc percentage percent* prozent procent porcent* persen""",
    "CENTS": """cent ct centimes centavos centimos centesimi pence pennies minor rappen ore grosz*
    kurus kopeck*""",
    "SALE": """売上* 매출* продано sale sales sls vta sold selling purchase purchased vente ventes
    venta ventas venda vendas vendita vendite vendid* vendu* verkauf* verkauft verkaufte verkoop*
    sprzedaz sprzedaz* satis* *jual terjual penjualan beli продаж* *销售* *銷售* 販売* 판매*
    판매가""",
    "BESIDE": """suhu libur rain rainfall lluvia chuva humidity festivo feriado feiertag cadastro
    added listed mfg manufactured exp acquired masuk entrada restock* incoming unsold spoil* damag*
    defect* lost merma perda поступлен* приход *入库* *进货* *進貨* *入荷* *廃棄* 입고* 폐기* 생산*
    diff ratio отгрузк* достав* kirim* dikirim* teslim* 发货* 배송* dispatch* venc vencimento vto
    profit* margin marge margen margem marza ganancia beneficio utilidad lucro gewinn laba
    keuntungan untung kar zysk loi_nhuan прибыль *利润* 利益 粗利* 이익 income stock stok estoque
    existencia inventario availab* disponib* remaining left leftover sisa reorder inventory on_hand
    *bestand остаток balance saldo produced production produksi produccion producao baked made ship*
    freight frete ongkir due deliver* fulfil* liefer* geliefert livraison entrega envio validade
    caducidad vencimiento scadenza peremption mhd geburt* naissance nacimiento login signup regist*
    joined since expir* birth* dob updated modified cancel* wast* forecast* budget plan* target meta
    predict* lag rolling cumulative min max pack competitor compare fee tip propina kembalian
    commission comision comissao points rating score weight peso poids gewicht temp* weather wetter
    clima cuaca *promo* deal offer campaign coupon channel canal platform source method mode
    segmento segment distrito regio* regia* area zone territory district city ciudad cidade ville
    stadt kota country pais state estado zip postal post_code address direccion endereco alamat
    table mesa meja seat till note comment remark catatan status currency uom dining unnamed vintage
    provinc* zona wilayah land plaats observa* keterangan город регион *库存* *在庫* 재고* *地域
    *地区 *区域 城市 지역 *비고""",
    "SENT": """отгрузк* достав* kirim* dikirim* teslim* 发货* 배송* ship* deliver* dispatch*
    invoiced entrega entregue entregad* envio livraison liefer*""",
    "RETURNED": """return* refund* retour* retur ruckgabe* zuruck* erstattet devol* devuelt* reso
    resi zwrot* zwrocon* vratk* vracen* palaut* iade* dikembalikan возврат* *退货* *返品* 반품*""",
    # A heading may name the kind of goods, and the cells under any heading the goods themselves.
    "GOODS": """crop blend phone jam flavor flavour sabor gusto rasa saveur sorte variety model
    modelo modele recipe food beverage makanan minuman comida snack dessert pastry bread loaf
    baguette croissant bagel bun roll muffin scone donut doughnut cake cupcake cheesecake brownie
    cookie biscuit pie tart waffle pancake chocolate candy cream coffee espresso latte cappuccino
    americano mocha tea juice soda cola water milk smoothie shake beer wine vodka whisky whiskey
    cocktail pizza burger sandwich salad soup pasta noodle rice fries taco sushi chicken beef pork
    fish meat sausage ham egg cheese butter yogurt sugar flour oil sauce fruit vegetable apple
    banana orange mango lemon tomato potato onion carrot flower rose plant book magazine game toy
    shirt jeans dress jacket shoe sneaker sock hat bag bags boxes bottles cups plates watch laptop
    notebook tablet smartphone mouse keyboard monitor headphone printer camera cable charger tv
    chair desk lamp sofa soap shampoo paracetamol car vehicle bike fuel pan pao pain pane brot *brot
    *brotchen brood pastel torta tarta bolo gateau *kuchen galleta helado sorvete kaffee koffie
    caffe jugo suco jus agua leche leite lait milch melk cerveza cerveja bier vino vinho vin wein
    hamburguesa empanada pollo frango poulet carne queso queijo fromage kase huevo arroz feijao
    azucar acucar aceite manzana fruta libro livro livre buch camisa camiseta pantalon calca vestido
    zapato tenis peca teclado celular roti kue kopi teh susu nasi mie ayam bakso goreng beras gula
    minyak telur sabun buku baju kaos motor banh tra sua ekmek sut cay kahve peynir chleb mleko kawa
    хлеб молоко сыр кофе чай сок *茶 *咖啡* *奶* *面包* *饭 *肉* *パン *コーヒー* *ケーキ* *라떼
    *커피* *빵""",
    # These change nothing, and nor do words of one or two letters.
    "NONE": """unit unita* unitp* birim satuan seunit sztuke kus единицу each per avg average the
    del por of de art eur usd gbp chf pln inr brl idr mxn created""",
}
