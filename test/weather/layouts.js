// One made-up report in every layout. At 18:51 UTC on 15 July 2013, JFK has 2 1/2 miles, 25.0 °C, a dew point of 20.0 °C,
// 10 knots with gusts of 20, 29.92 inHg, 0.10 inches of rain and a broken layer at 1,500 feet.
// That is 13:51 in standard time, and 14:51 on New York's clocks.

export const METAR =
  'KJFK 151851Z 18010G20KT 2 1/2SM RA FEW008 BKN015 OVC040 25/20 A2992 RMK AO2 SLP132 P0010 T02500200';

export const QCLCD_HEADER =
  'WBAN,Date,Time,SkyCondition,Visibility,VisibilityFlag,DryBulbFarenheit,DryBulbCelsius,DewPointCelsius,' +
  'RelativeHumidity,WindSpeed,ValueForWindCharacter,SeaLevelPressure,RecordType,HourlyPrecip,Altimeter';
export const LCD_HEADER =
  'STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyDewPointTemperature,HourlyDryBulbTemperature,' +
  'HourlyPrecipitation,HourlyRelativeHumidity,HourlySeaLevelPressure,HourlySkyConditions,HourlyVisibility,' +
  'HourlyWindGustSpeed,HourlyWindSpeed';
export const MESONET_HEADER =
  'station,valid,tmpf,dwpf,relh,sknt,p01i,alti,mslp,vsby,gust,skyc1,skyc2,skyl1,skyl2,metar';
export const NYCFLIGHTS_HEADER = 'origin,temp,dewp,humid,wind_speed,wind_gust,precip,pressure,visib,time_hour';

export const LAYOUTS = {
  QCLCD: [QCLCD_HEADER, '94789,20130715,1351,FEW008 BKN015 OVC040, 2.50, ,77,25.0,20.0, 74,12,23,29.92,AA,0.10,29.92'],
  'LCD version 1': [
    LCD_HEADER,
    '74486094789,2013-07-15T13:51:00,FM-15,29.92,68,77,0.10,74,29.92,FEW:02 8 BKN:07 15 OVC:08 40,2.50,23,12',
  ],
  'LCD version 1, old header': [
    'STATION,DATE,REPORTTPYE,HOURLYSKYCONDITIONS,HOURLYVISIBILITY,HOURLYDRYBULBTEMPF,HOURLYDRYBULBTEMPC,' +
      'HOURLYDewPointTempF,HOURLYDewPointTempC,HOURLYRelativeHumidity,HOURLYWindSpeed,HOURLYWindGustSpeed,' +
      'HOURLYPrecip,HOURLYAltimeterSetting',
    'WBAN:94789,2013-07-15 13:51,FM-15,FEW:02 8 BKN:07 15,2.50,77,25.0,68,20.0,74,12,23,0.10,29.92',
  ],
  'LCD version 2': [
    LCD_HEADER,
    'USW00094789,2013-07-15T13:51:00,FM-15,1013.2,20,25,2.5,74,1013.2,FEW:02 2.44 BKN:07 4.57,4.023,10.3,5.1',
  ],
  'Iowa Mesonet': [
    MESONET_HEADER,
    `JFK,2013-07-15 18:51,77.00,68.00,73.80,10.00,0.10,29.92,1013.20,2.50,20.00,FEW,BKN,800.00,1500.00,${METAR}`,
  ],
  'Iowa Mesonet, metric columns': [
    'station,valid,tmpc,dwpc,sped,gust_mph,p01m,alti,vsby,skyc1,skyl1',
    'JFK,2013-07-15 18:51,25.00,20.00,11.50,23.00,2.54,29.92,2.50,BKN,1500.00',
  ],
  'Iowa Mesonet, reports only': ['station,valid,metar', `JFK,2013-07-15 18:51,${METAR}`],
  nycflights: [NYCFLIGHTS_HEADER, 'JFK,77,68,73.8,11.5078,23.0156,0.1,1013.2,2.5,2013-07-15T18:00:00Z'],
  METAR: [`201307151851 METAR ${METAR}=`],
  'ISD-Lite': ['2013 07 15 19   250   200 10132   180    51     7    25 -9999'],
  groundstop: [
    'Airport,Station,Time,Visibility,DryBulbCelsius,DewPointCelsius,RelativeHumidity,WindSpeed,Altimeter,WindGust,Precipitation,Ceiling',
    'JFK,KJFK,2013-07-15T18:51:00Z,2.5,25,20,73.8,11.5,29.92,23,0.1,1500',
  ],
};

/** ISD-Lite needs this name, and the others do not mind it. */
export const FILE = '744860-94789-2013';
